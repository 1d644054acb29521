"""OUs as arrays, and what a mapper needs to build and check them."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import InputError, MapperError
from ._hardware import Hardware


class Ou(NamedTuple):
    """An operation unit. It adds `cells[i, j]` to row `rows[i]` of each column in `outputs[j]`."""

    rows: Any  #: Rows of the plane, `ou_height` at most.
    cells: Any  #: One row for each of them, by `ou_width` stored columns at most.
    outputs: Sequence[Any]  #: For each stored column, one to `fanout` columns of the plane.


#: Turns a plane into OUs that add up to it.
Mapper = Callable[[NDArray[np.uint8], Hardware], Iterable[Ou]]


def ous_of(tuples: "list[_native.OuTuple]") -> list[Ou]:
    return [Ou(np.array(rows), np.frombuffer(cells, np.uint8).reshape(-1, len(rows)).T.copy(),
               outputs) for rows, cells, outputs in tuples]


def _integers(values: Any, what: str) -> NDArray[np.int64]:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    whole = array.dtype.kind in "biu" or array.size == 0 or (
        array.dtype.kind == "f" and bool(np.all((array == np.rint(array)) & (abs(array) < 2**53))))
    if not whole:
        raise InputError(f"{what} are not an array of whole numbers")
    return array.astype(np.int64)


def _words_of(ou: Any) -> list[int]:
    if not isinstance(ou, (tuple, list)) or len(ou) != 3 or not isinstance(ou[2], Iterable):
        raise InputError("is not Ou(rows, cells, outputs) with a list of outputs for each column")
    rows, cells = _integers(ou[0], "its rows").ravel(), _integers(ou[1], "its cells")
    outputs = [_integers(targets, "its outputs").ravel().tolist() for targets in ou[2]]
    if cells.shape != (len(rows), len(outputs)):
        raise InputError(f"its cells have the shape {cells.shape}, but it has {len(rows)} rows, "
                         f"and outputs for {len(outputs)} columns")
    words = [len(rows), *rows.tolist(), len(outputs)]
    for column, targets in zip(cells.T.tolist(), outputs):
        words += [len(column), *column, len(targets), *targets]
    return words


def _message_of(ous: Sequence[Any]) -> bytes:
    """As sw/map/foreign_ous.hpp describes it."""
    words = [len(ous)]
    for number, ou in enumerate(ous):
        try:
            words += _words_of(ou)
        except InputError as error:
            raise InputError(f"OU {number}: {error}") from None
    return np.array(words, np.int64).tobytes()


def _native_plane(plane: ArrayLike, hardware: Hardware) -> tuple[_native.Config, bytes, int, int]:
    cells = _integers(plane, "the plane's cells")
    if cells.ndim != 2 or np.any((cells < 0) | (cells >> hardware.cell_bits > 0)):
        raise InputError(f"a plane has two axes, and cells of 0 to {2**hardware.cell_bits - 1}")
    return hardware._config, cells.astype(np.uint8).tobytes(), cells.shape[0], cells.shape[1]


def checked_message(plane: ArrayLike, ous: Iterable[Ou], hardware: Hardware) -> bytes:
    native_plane = _native_plane(plane, hardware)
    # A generator's own errors are the mapper's, and must not be taken for faults of its OUs.
    listed = list(ous) if isinstance(ous, Iterable) else None
    try:
        if listed is None:
            raise InputError(f"expected a list of OUs, not {type(ous).__name__}")
        message = _message_of(listed)
        _native.check_ous(*native_plane, message)
        return message
    except InputError as cause:
        error = MapperError(str(cause))
        error.plane, error.ous = plane, listed
        raise error from None


def check_ous(plane: ArrayLike, ous: Iterable[Ou], hardware: Hardware) -> None:
    """Raises a MapperError that says where the OUs do not fit, or do not add up to the plane."""
    checked_message(plane, ous, hardware)


def pack(plane: ArrayLike, groups: Iterable[Iterable[int]], hardware: Hardware) -> list[Ou]:
    """The OUs of these groups of rows. Zero columns are dropped, and equal ones are shared."""
    try:
        rows = [[operator.index(row) for row in group] for group in groups]
        np.array([row for group in rows for row in group], np.int64)
    except (TypeError, OverflowError) as error:
        raise InputError(f"groups: expected lists of row numbers: {error}") from None
    return ous_of(_native.pack(*_native_plane(plane, hardware), rows))
