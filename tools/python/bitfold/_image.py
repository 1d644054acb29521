"""A compiled network, decoded from its bits as it is looked at."""

import functools
import json
import operator
import os
import tempfile
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._hardware import FilePath, Hardware, text_of
from ._ous import Ou, ous_of


@dataclass(eq=False)
class Plane:
    """The cells of a tile that one CU holds."""

    shape: tuple[int, int]
    place_value: int  #: What a cell of 1 adds to a weight. It is negative for a sign plane.
    index_bits: int
    _decode: "Callable[[], list[_native.OuTuple]]" = field(repr=False)

    @property
    def ous(self) -> list[Ou]:
        """In the order of their slots. Their rows and outputs count into the tile's."""
        return ous_of(self._decode())

    @property
    def cells(self) -> NDArray[np.uint8]:
        """The sum of the OUs."""
        cells = np.zeros(self.shape, np.uint8)
        for ou in self.ous:
            for column, outputs in zip(ou.cells.T, ou.outputs):
                np.add.at(cells, np.ix_(ou.rows, outputs), column[:, None])
        return cells


@dataclass(eq=False)
class Segment:
    """A tile's planes in one PE."""

    planes: list[Plane] = field(repr=False)  #: One for each CU, lowest bits first.
    offset: int  #: The planes hold each weight plus this.
    places: list[tuple[int, int]]  #: For each copy, its PE and its entry in that segment table.

    @property
    def weights(self) -> NDArray[np.int32]:
        parts = [plane.place_value * plane.cells.astype(np.int32) for plane in self.planes]
        return np.sum(parts, axis=0, dtype=np.int32) - self.offset


@dataclass(eq=False, repr=False)
class Tile:
    """Rows and columns of a layer that are mapped together. It is the sum of its segments."""

    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    segments: list[Segment]

    @property
    def weights(self) -> NDArray[np.int32]:
        zeros = np.zeros((len(self.rows), len(self.cols)), np.int32)
        return sum((segment.weights for segment in self.segments), zeros)

    def __repr__(self) -> str:
        return f"<Tile of {len(self.rows)} x {len(self.cols)}, segments: {len(self.segments)}>"


@dataclass(eq=False)
class Layer:
    """An integer matrix, with its inputs on the rows and its outputs on the columns."""

    name: str
    shape: tuple[int, int]
    tiles: list[Tile] = field(repr=False)

    @property
    def weights(self) -> NDArray[np.int32]:
        weights = np.zeros(self.shape, np.int32)
        for tile in self.tiles:
            weights[np.ix_(tile.rows, tile.cols)] += tile.weights
        return weights


class Image:
    """What `compile` gives, or the folder that `bitfold compile` wrote. It is held in memory."""

    def __init__(self, path: FilePath) -> None:
        self._native = _native.Image(os.fsencode(text_of(path)))
        self.hardware = Hardware._of(self._native.config)
        self.pe_count = self._native.pe_count
        self.report: dict[str, Any] = _report_beside(Path(path))  #: Empty if there is none.
        self.summary = ""  #: What `compile` printed.
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def save(self, folder: FilePath) -> None:
        report = json.dumps(self.report, indent=2) + "\n" if self.report else ""
        self._native.save(os.fsencode(text_of(folder)), report.encode())

    def programming(self, pe: int) -> list[tuple[int, bytes]]:
        """The addresses and data that program this PE, for a test bench to send to its own."""
        return self._native.programming(operator.index(pe))

    @functools.cached_property
    def layers(self) -> list[Layer]:
        places = defaultdict(list)
        for pe, table in enumerate(self._native.placed_segments()):
            for entry, placed in enumerate(table):
                places[placed].append((pe, entry))
        layers = []
        for number, (name, rows, cols, indices, segments) in enumerate(self._native.layers()):
            tiles = [Tile(np.array(r), np.array(c), []) for r, c in indices]
            for segment, (tile, sign_mask, offset, index_bits) in enumerate(segments):
                planes = [
                    Plane((len(tiles[tile].rows), len(tiles[tile].cols)),
                          (-1 if sign_mask >> cu & 1 else 1) << cu * self.hardware.cell_bits, bits,
                          functools.partial(self._native.ous, number, segment, cu))
                    for cu, bits in enumerate(index_bits)]
                tiles[tile].segments.append(Segment(planes, offset, places[number, segment]))
            layers.append(Layer(name, (rows, cols), tiles))
        return layers

    def __getstate__(self) -> tuple[dict[str, bytes], dict[str, Any]]:
        """For pickle, and so for pools of processes."""
        with tempfile.TemporaryDirectory(prefix="bitfold-") as folder:
            self.save(folder)
            files = {file.name: file.read_bytes() for file in Path(folder).glob("[!.]*")}
        return files, {name: getattr(self, name) for name in ("summary", "notes", "warnings")}

    def __setstate__(self, state: tuple[dict[str, bytes], dict[str, Any]]) -> None:
        with tempfile.TemporaryDirectory(prefix="bitfold-") as folder:
            for name, content in state[0].items():
                Path(folder, name).write_bytes(content)
            vars(self).update(vars(Image(folder)), **state[1])

    def __repr__(self) -> str:
        return self.summary.rstrip() or f"<Image for {self.hardware['name']}, PEs: {self.pe_count}>"


def _report_beside(path: Path) -> dict[str, Any]:
    """The report is no part of the image, and a later command may have replaced it."""
    try:
        report = json.loads(((path if path.is_dir() else path.parent) / "report.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return report if isinstance(report, dict) and report.get("command") == "compile" else {}
