"""Compares the Python package with its peers. `docs/python.md` has the command."""

import os

# Idle threads of the linear algebra would count as processor time.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import inexact
import quality
import speed

speed.main()
print()
quality.main()
print()
inexact.main()
