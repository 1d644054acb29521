from typing import Any


class BitfoldError(Exception):
    """The base of the package's errors. By itself, it says that a simulation died."""


class InputError(BitfoldError, ValueError):
    """Something that the caller can mend. The message is that of the command line."""


class MapperError(InputError):
    """A mapper's OUs do not fit the hardware, or do not add up to their plane."""

    plane: Any = None  #: The array that the mapper was given.
    ous: Any = None  #: What it returned.


class CheckError(BitfoldError):
    """The work was done, but hardware that should be exact differs from the reference."""

    result: Any = None  #: What the call would have returned.


class BusError(BitfoldError):
    """A PE refused an access, which has changed nothing."""


class MismatchError(BitfoldError, AssertionError):
    """Another PE has answered what the model cannot."""


class BitfoldWarning(UserWarning):
    """A warning of the command line."""
