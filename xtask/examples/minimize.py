"""What a user of the Python package would write. The release check runs it."""

import diffevo

print(diffevo.minimize(lambda x: x @ x, [(-5, 5)] * 4).fun)
