"""The command line: `python -m bitfold`, and the `bitfold` that a wheel installs."""

import os
import signal
import sys

from ._program import PROGRAM


def main() -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would keep that.
    os.execv(PROGRAM, ["bitfold", *sys.argv[1:]])


if __name__ == "__main__":
    main()
