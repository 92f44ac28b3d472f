"""The `diffevo` program."""

import signal
import sys

from . import _engine


def main() -> int:
    """Runs the program with the arguments of this process."""
    # The program deals with Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _engine.program(["diffevo", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
