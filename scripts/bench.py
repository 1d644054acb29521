"""Measure bitfold against baselines in one run: bench.py BUILD_DIR [--weights TILE.npy].

Prints a table of ratios with their targets. Needs a quiet machine with two cores or more.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

REPEATS = 3
RESNET_IMAGES = 20


@dataclass
class Cost:
    seconds: float
    megabytes: float
    macs: int

    @property
    def rate(self) -> float:
        return self.macs / self.seconds


def show(what: str, value: float, bound: str, target: float, detail: str) -> None:
    met = value >= target if bound == ">=" else value <= target
    verdict = "" if met else " MISSED"
    print(f"| {what} | {value:.3g} | {bound} {target:.3g}{verdict} | {detail} |", flush=True)


def seeded_weights(path: Path, rows: int, cols: int) -> Path:
    """Bell-shaped, as trained weights are with one scale for the layer."""
    values = np.random.default_rng(rows).laplace(0, 12, (rows, cols))
    np.save(path, values.round().clip(-127, 127).astype(np.int8))
    return path


def seeded_inputs(path: Path, vectors: int, rows: int) -> Path:
    np.save(path, np.random.default_rng(0).integers(-128, 128, (vectors, rows), dtype=np.int8))
    return path


class Bench:
    def __init__(self, build: Path) -> None:
        self.build = build
        self.work = build / "bench"
        self.work.mkdir(exist_ok=True)

    def command(self, *words: object, out: str = "out", jobs: int = 1) -> Cost:
        """The best wall time of a whole command, and the peak of its largest process."""
        peak = self.work / "peak"
        line = ["/usr/bin/time", "-f", "%M", "-o", peak, self.build / "bitfold", *words,
                "--out", self.work / out, "--jobs", jobs]
        times = []
        for _ in range(REPEATS):
            start = time.perf_counter()
            subprocess.run([str(word) for word in line], check=True, capture_output=True)
            times.append(time.perf_counter() - start)
        report = json.loads((self.work / out / "report.json").read_text())
        return Cost(min(times), int(peak.read_text()) / 1024, report.get("run", {}).get("macs", 0))

    def kernels(self, weights: Path) -> float:
        """Returns sgemm's MAC rate."""
        output = subprocess.run(
            [self.build / "tests/bench/benchmarks", weights, "--benchmark_format=json",
             f"--benchmark_repetitions={REPEATS}"], check=True, capture_output=True, text=True,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}).stdout
        rate: dict[str, float] = {}
        for run in json.loads(output)["benchmarks"]:
            name = run["run_name"].split("/")[0]
            if run["run_type"] == "iteration":
                rate[name] = max(rate.get(name, 0), run["items_per_second"])
            if name == "sgemm":
                kernel = run["label"]
        print(f"Baselines: literal algorithms {1e3 / rate['literal']:.0f} ms a plane; sgemm "
              f"{rate['sgemm'] / 1e9:.0f} GMAC/s ({kernel} kernel); idle sc_clock "
              f"{rate['idle_clock'] / 1e6:.1f} M cycles/s\n")
        print("| Ratio | Measured | Target | Absolute |\n|---|---|---|---|")
        for mapper, target in (("paper", 15), ("search", 100)):
            show(f"Mapper `{mapper}` over the literal algorithms", rate[mapper] / rate["literal"],
                 ">=", target, f"{1e3 / rate[mapper]:.2f} ms a plane")
        for name, what in (("busy_pe", "A busy PE's cycle, in idle `sc_clock` cycles"),
                           ("busy_pe_among_idle", "The same beside 50 idle PEs")):
            show(what, rate["idle_clock"] / rate[name], "<=", 60, f"{rate[name]:,.0f} cycles/s")
        return rate["sgemm"]

    def simulation(self, what: str, sgemm: float, *run: object) -> None:
        plain = self.command("run", *run, "--no-verify")
        checked = self.command("run", *run)
        show(f"{what}: MAC rate over sgemm's", plain.rate / sgemm, ">=", 1 / 12,
             f"{plain.seconds:.2f} s, {plain.rate / 1e9:.1f} GMAC/s")
        show(f"{what}: memory over 500 MB", plain.megabytes / 500, "<=", 1,
             f"{plain.megabytes:.0f} MB")
        show(f"{what}: time with verification", checked.seconds / plain.seconds, "<=", 2,
             f"{checked.seconds:.2f} s")

    def resnet(self, sgemm: float) -> None:
        model = self.work / "resnet18.onnx"
        if not model.exists():
            subprocess.run([sys.executable, Path(__file__).with_name("export_benchmarks.py"),
                            self.work, "resnet18"], check=True, capture_output=True)
        images = self.work / "images.npy"
        shape = (RESNET_IMAGES, 3, 224, 224)
        np.save(images, np.random.default_rng(0).standard_normal(shape, dtype=np.float32))
        compile_it = ("compile", model, "--calibrate", self.work / "resnet18.input.npy")
        one, two = (self.command(*compile_it, out="resnet", jobs=jobs) for jobs in (1, 2))
        show("Compiling ResNet-18: two threads over one", one.seconds / two.seconds, ">=", 1.8,
             f"{one.seconds:.1f} s, {two.seconds:.1f} s")
        run = (self.work / "resnet", "--input", images)
        self.simulation(f"ResNet-18, {RESNET_IMAGES} images", sgemm, *run)
        single = self.command("run", *run, "--no-verify", "--count", 1)
        print(f"| ResNet-18, one image with start-up: MAC rate over sgemm's | "
              f"{single.rate / sgemm:.3g} | | {single.seconds:.2f} s |")
        clipped = self.command("run", *run, "--no-verify", "--count", 2, "--set", "adc.bits=2")
        show("ResNet-18 OU by OU: MAC rate over sgemm's", clipped.rate / sgemm, ">=", 1 / 200,
             f"{clipped.rate / 1e9:.2f} GMAC/s")

    def matrix(self, sgemm: float) -> None:
        weights = seeded_weights(self.work / "weights.npy", 1008, 512)
        small = self.command("compile", weights, out="matrix")
        large = self.command("compile", seeded_weights(self.work / "large.npy", 10080, 512))
        self.growth("weights, compiling", small, large, 11)
        image = self.work / "matrix"
        inputs = seeded_inputs(self.work / "inputs.npy", 20_000, 1008)
        self.simulation("1008 x 512 on 20,000 vectors", sgemm, image, "--input", inputs)
        fresh = self.command("run", weights, "--input", inputs, "--no-verify")
        show("The same, compiling too", fresh.rate / sgemm, ">=", 1 / 12, f"{fresh.seconds:.2f} s")
        clipped = self.command("run", image, "--input", inputs, "--no-verify", "--count", 2000,
                               "--set", "adc.bits=2")
        show("The matrix OU by OU: MAC rate over sgemm's", clipped.rate / sgemm, ">=", 1 / 200,
             f"{clipped.rate / 1e9:.2f} GMAC/s")
        more = seeded_inputs(self.work / "more.npy", 200_000, 1008)
        few, many = (self.command("run", image, "--input", file) for file in (inputs, more))
        self.growth("samples", few, many, 1.1)
        more.unlink()

    @staticmethod
    def growth(what: str, small: Cost, large: Cost, memory_target: float) -> None:
        show(f"Ten times the {what}: time", large.seconds / small.seconds, "<=", 11,
             f"{small.seconds:.2f} s, {large.seconds:.2f} s")
        show(f"Ten times the {what}: memory", large.megabytes / small.megabytes, "<=",
             memory_target, f"{small.megabytes:.0f} MB, {large.megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--weights", type=Path,
                        help="an int8 matrix of 128 columns for the kernels (default: synthetic)")
    arguments = parser.parse_args()
    bench = Bench(arguments.build)
    sgemm = bench.kernels(arguments.weights or seeded_weights(bench.work / "tile.npy", 126, 128))
    bench.matrix(sgemm)
    bench.resnet(sgemm)


if __name__ == "__main__":
    main()
