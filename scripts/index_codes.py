"""Measure what other codes for the index tables would save: index_codes.py IMAGE REPORT.json.

The report is that of a run of the image. The mapping stays as it is. Within a layer, every stored
bit is taken to be read equally often.
"""

import json
import math
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests/oracle"))
from decode_image import BitFile, Sizes, bits, ous_in_tables  # noqa: E402

Columns = list[list[int]]  # The outputs of each stored column of an OU.
TODAY = "Today's gaps"


def rice_bits(gaps: list[int], sizes: Sizes) -> int:
    """With the best parameter, which is stored too."""
    if not gaps:
        return 0
    return bits(sizes.output_bits) + min(sum((gap >> low) + 1 + low for gap in gaps)
                                         for low in range(sizes.output_bits))


def rice_gaps(columns: Columns, _: int, sizes: Sizes) -> float:
    def gaps(indices: list[int]) -> list[int]:
        return [(b - a - 1) % (1 << sizes.output_bits) for a, b in zip(indices, indices[1:])]

    counts = bits(sizes.width) if sizes.fanout == 2 else len(columns) * bits(sizes.fanout - 1)
    return (bits(sizes.width - 1) + counts + sizes.output_bits
            + rice_bits(gaps([outputs[0] for outputs in columns]), sizes)
            + rice_bits([gap for outputs in columns for gap in gaps(outputs)], sizes))


def column_map(columns: Columns, tile_cols: int, sizes: Sizes) -> float:
    """For every column of the tile, the number of the stored column that feeds it, or 0."""
    return bits(sizes.width - 1) + tile_cols * bits(len(columns))


def enumeration(columns: Columns, tile_cols: int, _: Sizes) -> float:
    """The number of this choice of outputs among all of the same fan-outs, which are free."""
    fanouts = [len(outputs) for outputs in columns]
    alike = [*fanouts, tile_cols - sum(fanouts), *Counter(fanouts).values()]
    return (math.lgamma(tile_cols + 1) - sum(math.lgamma(n + 1) for n in alike)) / math.log(2)


CODES: dict[str, Callable[[Columns, int, Sizes], float]] = {
    "Rice-coded gaps": rice_gaps, "A map of the columns": column_map, "Enumeration": enumeration}


def plane_bits(row_table: BitFile, output_table: BitFile, sizes: Sizes, plane: list[int],
               tile_cols: int) -> dict[str, float]:
    """Each record takes today's code if that is shorter, and one bit says which it has."""
    count, row_bits, output_bits = plane[:3]
    totals = dict.fromkeys(CODES, float(row_bits))
    row_table.begin_plane(row_bits)
    output_table.begin_plane(output_bits)
    start = output_table.position
    for _, columns in ous_in_tables(row_table, output_table, sizes, count):
        today, start = output_table.position - start, output_table.position
        for name, code in CODES.items():
            totals[name] += 1 + min(today, code(columns, tile_cols, sizes))
    row_table.end_plane()
    output_table.end_plane()
    return {TODAY: row_bits + output_bits, **totals}


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    image = Path(sys.argv[1])
    manifest = json.loads((image / "manifest.json").read_text(encoding="utf-8"))
    report = json.loads(Path(sys.argv[2]).read_text(encoding="utf-8"))
    sizes = Sizes(manifest["config"])
    if not sizes.has_tables:
        sys.exit(f"{image}: has no index tables")
    row_table, output_table = (BitFile(name, (image / name).read_bytes())
                               for name in ("row_tables.bin", "output_tables.bin"))
    stored = dict.fromkeys([TODAY, *CODES], 0.0)
    saved_pj = dict(stored)
    for layer, result in zip(manifest["layers"], report["layers"], strict=True):
        planes = [plane_bits(row_table, output_table, sizes, plane,
                             sum(layer["tiles"][segment["tile"]]["cols"][1::2]))
                  for segment in layer["segments"] for plane in segment["planes"]]
        totals = {name: sum(plane[name] for plane in planes) for name in stored}
        for name, total in totals.items():
            stored[name] += total
            saved_pj[name] += (result["energy_by_component_pj"]["index"]
                               * (1 - total / (totals[TODAY] or 1)))
    weights = sum(layer["rows"] * layer["cols"] for layer in manifest["layers"])
    print("| Code | Index bits a weight | The PEs' energy saved |\n|---|--:|--:|")
    for name, total in stored.items():
        print(f"| {name} | {total / weights:.1f} | "
              f"{saved_pj[name] / report['run']['energy_pj']:.1%} |")


if __name__ == "__main__":
    main()
