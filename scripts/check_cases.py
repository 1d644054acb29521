#!/usr/bin/python3
"""Runs a folder of models, and holds every output against what another runtime gave.

Each subfolder has model.onnx, input.npz, expected.npz and perhaps labels.npy, with the samples on
a new first axis. Further arguments go to `bitfold run`.
"""
import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np


def check(program: str, case: Path, flags: list[str], tolerance: float) -> tuple[bool, str]:
    """Whether the case passes, and its figures."""
    if (case / "labels.npy").exists():
        flags = [*flags, "--labels", str(case / "labels.npy")]
    with tempfile.TemporaryDirectory() as out:
        done = subprocess.run([program, "run", str(case / "model.onnx"), "--input",
                               str(case / "input.npz"), "--out", out, *flags],
                              capture_output=True, text=True, check=False)
        if done.returncode != 0:
            return False, done.stderr.strip()
        run = json.loads(Path(out, "report.json").read_text(encoding="utf-8"))["run"]
        outputs = dict(np.load(Path(out, "outputs.npz")))
    passes = run["mismatches"] == 0
    figures = [f"mismatches {run['mismatches']}"]
    for name, expected in np.load(case / "expected.npz").items():
        if name not in outputs or outputs[name].shape != expected.shape:
            return False, f"output {name} is missing, or has another shape"
        exact = expected.astype(np.float64)
        error = np.linalg.norm(outputs[name] - exact) / np.linalg.norm(exact)
        rounding = 1e-3 if expected.dtype == np.float16 else 0
        passes &= bool(error <= (max(tolerance, rounding) if expected.dtype.kind == "f" else 0))
        figures.append(f"{name} {error:.2g}")
    if run["top1"] is not None:
        figures.append(f"top-1 {run['top1']:.3g}")
    return passes, ", ".join(figures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("program")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--within", type=float, default=0.03,
                        help="the largest relative error of a float output (default: 0.03)")
    arguments, flags = parser.parse_known_args()
    cases = sorted(model.parent for model in arguments.folder.glob("*/model.onnx"))
    failures = 0
    for case in cases:
        passes, figures = check(arguments.program, case, flags, arguments.within)
        print(f"{'ok' if passes else 'BEYOND':6} {case.name}: {figures}", flush=True)
        failures += not passes
    return 0 if cases and not failures else 1


if __name__ == "__main__":
    sys.exit(main())
