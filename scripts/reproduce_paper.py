"""Run the sweeps behind docs/paper.md, and print its tables: reproduce_paper.py OUT_DIR.

Started again, it does only what is missing.
"""

import argparse
import csv
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import paper_tables

ROOT = Path(__file__).resolve().parent.parent


def gather_networks(given: list[Path], out: Path) -> None:
    """Links the user's files into OUT/networks, and exports those that no folder has."""
    exported = out / "exported"
    (out / "networks").mkdir(parents=True, exist_ok=True)
    for name in paper_tables.NETWORKS:
        candidates = [folder / f"{name}.onnx" for folder in [*given, exported]]
        if not any(path.is_file() for path in candidates):
            subprocess.run([sys.executable, ROOT / "scripts/export_benchmarks.py", exported, name],
                           stdout=sys.stderr, check=True)
        source = next(path for path in candidates if path.is_file()).resolve()
        link = out / "networks" / f"{name}.onnx"
        if link.resolve() != source:
            if link.is_symlink():
                link.unlink()
            link.symlink_to(source)
    # For the full run. No figure depends on its values, since no zero input is skipped.
    np.save(out / "networks/googlenet.input.npy",
            np.random.default_rng(0).random((1, 3, 224, 224), dtype=np.float32))


def sweep(program: Path, spec: Path, out: Path, options: list[str]) -> paper_tables.Rows:
    folder = out / spec.stem
    print(f"== {folder}", file=sys.stderr)
    subprocess.run([program, "sweep", spec, "--out", folder, *options],
                   stdout=subprocess.DEVNULL, check=True)
    with (folder / "results.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     epilog="Other options, such as --jobs, go to bitfold sweep.")
    parser.add_argument("out", type=Path)
    parser.add_argument("--networks", type=Path, action="append", default=[], metavar="DIR",
                        help=f"a folder with NAME.onnx for any of {' '.join(paper_tables.NETWORKS)}"
                             "; repeatable. The rest come from export_benchmarks.py")
    parser.add_argument("--bitfold", type=Path, default=ROOT / "build/release/bitfold")
    args, options = parser.parse_known_args()
    for folder in args.networks:
        if not folder.is_dir():
            parser.error(f"{folder}: no such folder")
    if not shutil.which(args.bitfold):
        parser.error(f"{args.bitfold}: no such program; run ./dev build")
    gather_networks(args.networks, args.out)
    specs = ROOT / "configs/sweeps"
    shutil.copytree(specs / "schemes", args.out / "schemes", dirs_exist_ok=True)
    sweeps = {spec.stem.removeprefix("paper-"):
              sweep(args.bitfold, Path(shutil.copy(spec, args.out)), args.out, options)
              for spec in sorted(specs.glob("paper-*.yaml"))}
    faults = sweep(args.bitfold, specs / "shared-columns.yaml", args.out, options)
    paper_tables.print_all(sweeps, faults)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"reproduce_paper.py: {error}")
