"""Recover every layer's integer matrix from an image: decode_image.py IMAGE OUT.npz.

This decoder is written from docs/image-format.md alone and shares no code with the product.
"""

import json
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.int64]
Ou = tuple[list[int], list[list[int]]]  # Its rows, and the outputs of each stored column.
BIT_FILES = ("cells.bin", "row_tables.bin", "output_tables.bin")


def require(condition: bool, problem: str) -> None:
    if not condition:
        raise ValueError(problem)


def bits(largest: int) -> int:
    return largest.bit_length()


class Sizes:
    def __init__(self, config: dict[str, str]) -> None:
        self.height = int(config["ou.height"])
        self.width = int(config["ou.width"])
        self.fanout = int(config["ou.fanout"])
        self.cell_bits = int(config["crossbar.cell_bits"])
        self.has_tables = config.get("index_tables", "true") == "true"
        self.planes = -(-int(config["weights.bits"]) // self.cell_bits)
        self.bands = int(config["crossbar.rows"]) // self.height
        self.lanes = int(config["crossbar.cols"]) // self.width
        self.row_bits = bits(self.bands * self.height - 1)
        self.output_bits = bits(self.lanes * self.width - 1)
        count_bits = bits(self.width) if self.fanout == 2 else self.width * bits(self.fanout - 1)
        self.longest_record = (bits(self.width - 1) + count_bits + 2 * bits(self.output_bits)
                               + self.width * self.fanout * self.output_bits)


class BitFile:
    """The planes of one file, read one after another and lowest bit first."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.position = self.plane_end = 0

    def begin_plane(self, length: int) -> None:
        self.plane_end = self.position + length
        require(self.plane_end <= 8 * len(self.data), f"{self.name}: a plane overruns the file")

    def end_plane(self) -> None:
        require(self.position == self.plane_end, f"{self.name}: a plane has unused bits")
        self.position += -self.position % 8

    def read(self, width: int) -> int:
        start, end = self.position, self.position + width
        require(end <= self.plane_end, f"{self.name}: a field overruns its plane")
        self.position = end
        window = int.from_bytes(self.data[start // 8:(end + 7) // 8], "little")
        return (window >> start % 8) & ((1 << width) - 1)

    def read_up_to(self, largest: int) -> int:
        value = self.read(bits(largest))
        require(value <= largest, f"{self.name}: a count, width or length is too large")
        return value

    def read_count(self, most: int) -> int:
        return self.read_up_to(most - 1) + 1

    def read_after(self, earlier: int, gap_width: int, index_width: int) -> int:
        return (earlier + 1 + self.read(gap_width)) % (1 << index_width)


def read_rows(table: BitFile, sizes: Sizes) -> list[int]:
    count = table.read_count(sizes.height)
    rows = [table.read(sizes.row_bits)]
    gap_width = table.read_up_to(sizes.row_bits) if count > 1 else 0
    while len(rows) < count:
        rows.append(table.read_after(rows[-1], gap_width, sizes.row_bits))
    return rows


def read_record(table: BitFile, sizes: Sizes) -> list[list[int]]:
    """Return the outputs of each stored column of one OU."""
    count = table.read_count(sizes.width)
    whole_leaders = {0}
    if sizes.fanout == 2:
        pairs = table.read_up_to(sizes.width)
        require(pairs <= count, f"{table.name}: an OU has more pairs than columns")
        fanouts = [2] * pairs + [1] * (count - pairs)
        if pairs < count:
            whole_leaders.add(pairs)
    else:
        fanouts = [table.read_count(sizes.fanout) for _ in range(count)]
    leader_width = table.read_up_to(sizes.output_bits) if count > len(whole_leaders) else 0
    follower_width = table.read_up_to(sizes.output_bits) if max(fanouts) > 1 else 0
    columns: list[list[int]] = []
    for column, fanout in enumerate(fanouts):
        if column in whole_leaders:
            outputs = [table.read(sizes.output_bits)]
        else:
            outputs = [table.read_after(columns[-1][0], leader_width, sizes.output_bits)]
        while len(outputs) < fanout:
            outputs.append(table.read_after(outputs[-1], follower_width, sizes.output_bits))
        columns.append(outputs)
    return columns


def ous_in_tables(row_table: BitFile, output_table: BitFile, sizes: Sizes,
                  ous_left: int) -> Iterator[Ou]:
    while ous_left:
        group_ous = row_table.read_count(sizes.lanes)
        require(group_ous <= ous_left, "a group has more OUs than are left in its plane")
        ous_left -= group_ous
        group_end = output_table.position + row_table.read_up_to(sizes.lanes * sizes.longest_record)
        rows = read_rows(row_table, sizes)
        for _ in range(group_ous):
            yield rows, read_record(output_table, sizes)
        require(output_table.position == group_end, "a group's length is not that of its records")


def ous_in_order(sizes: Sizes, count: int, tile_shape: tuple[int, int]) -> Iterator[Ou]:
    rows, columns = list(range(tile_shape[0])), [[col] for col in range(tile_shape[1])]
    ous = [(rows[row:row + sizes.height], columns[col:col + sizes.width])
           for row in range(0, len(rows), sizes.height)
           for col in range(0, len(columns), sizes.width)]
    require(count in (0, len(ous)), "a plane without tables is neither whole nor empty")
    return iter(ous[:count])


def read_plane(files: list[BitFile], sizes: Sizes, plane: list[int],
               tile_shape: tuple[int, int]) -> Iterator[tuple[int, int, int]]:
    """Yield (tile row, tile column, cell value) for each use of a cell."""
    cells, row_table, output_table = files
    count, row_table_bits, output_table_bits, _ = plane
    require(0 <= count <= sizes.bands * sizes.lanes, "a plane's OUs do not fit its slots")
    cells.begin_plane(count * sizes.height * sizes.width * sizes.cell_bits)
    row_table.begin_plane(row_table_bits)
    output_table.begin_plane(output_table_bits)
    ous = (ous_in_tables(row_table, output_table, sizes, count) if sizes.has_tables
           else ous_in_order(sizes, count, tile_shape))
    for rows, columns in ous:
        require(max(rows) < tile_shape[0], "a row index is outside its tile")
        require(all(max(outputs) < tile_shape[1] for outputs in columns),
                "an output index is outside its tile")
        for i, j in np.ndindex(sizes.height, sizes.width):
            cell = cells.read(sizes.cell_bits)
            if i < len(rows) and j < len(columns):
                yield from ((rows[i], output, cell) for output in columns[j])
            else:
                require(cell == 0, "an unused cell is not 0")
    for file in files:
        file.end_plane()


def expand_runs(runs: list[int], limit: int) -> list[int]:
    indices: list[int] = []
    for first, count in zip(runs[::2], runs[1::2], strict=True):
        require(0 <= first <= first + count <= limit, "a tile reaches outside its layer")
        indices.extend(range(first, first + count))
    return indices


def read_layer(files: list[BitFile], sizes: Sizes, layer: dict[str, Any]) -> Matrix:
    weights = np.zeros((layer["rows"], layer["cols"]), dtype=np.int64)
    for segment in layer["segments"]:
        require(0 <= segment["tile"] < len(layer["tiles"]), "a segment's tile does not exist")
        require(len(segment["planes"]) == sizes.planes, "a segment lacks one plane for each CU")
        tile = layer["tiles"][segment["tile"]]
        rows = expand_runs(tile["rows"], layer["rows"])
        cols = expand_runs(tile["cols"], layer["cols"])
        weights[np.ix_(rows, cols)] -= segment.get("offset", 0)
        for c, plane in enumerate(segment["planes"]):
            sign = -1 if (segment["sign_mask"] >> c) & 1 else 1
            for row, col, cell in read_plane(files, sizes, plane, (len(rows), len(cols))):
                weights[rows[row], cols[col]] += sign * (cell << c * sizes.cell_bits)
    return weights


def decode(folder: Path) -> list[Matrix]:
    """Check the image in `folder`, and return the integer matrix of each layer."""
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    require(manifest["format"] == "bitfold image", "not a bitfold image")
    require(manifest["version"] in (1, 2, 3), "the format version is not 1, 2 or 3")
    checksum = manifest.pop("crc32")
    canonical = json.dumps(manifest, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    require(zlib.crc32(canonical.encode()) == checksum, "manifest.json: wrong checksum")
    contents = {name: (folder / name).read_bytes() for name in (*BIT_FILES, "host.bin")}
    for name, data in contents.items():
        require(len(data) == manifest["files"][name]["bytes"], f"{name}: wrong size")
        require(zlib.crc32(data) == manifest["files"][name]["crc32"], f"{name}: wrong checksum")
    files = [BitFile(name, contents[name]) for name in BIT_FILES]
    sizes = Sizes(manifest["config"])
    matrices = [read_layer(files, sizes, layer) for layer in manifest["layers"]]
    for file in files:
        require(file.position == 8 * len(file.data), f"{file.name}: bytes after the last plane")
    return matrices


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("usage: decode_image.py IMAGE OUT.npz")
    try:
        matrices = decode(Path(sys.argv[1]))
        arrays: dict[str, Any] = {f"layer{n}": matrix for n, matrix in enumerate(matrices)}
        np.savez(sys.argv[2], **arrays)
    except KeyError as key:
        sys.exit(f"error: manifest.json lacks the key {key}")
    except (OSError, TypeError, ValueError, ZeroDivisionError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
