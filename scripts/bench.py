"""Measure bitfold against baselines in one run: bench.py BUILD_DIR [--weights TILE.npy].

Prints a table of ratios with their targets. Needs a quiet machine with two cores or more.
"""

import argparse
import gzip
import json
import os
import resource
import subprocess
import sys
import time
import timeit
from dataclasses import dataclass
from pathlib import Path

import numpy as np

REPEATS = 3
RESNET_IMAGES = 20
MESH_IMAGES = 6  # The fewest that a mesh simulates only once.
PARTS = ("kernels", "matrix", "devices", "resnet", "mesh", "python", "tuning")

# What to call a run, its settings, and the least share of sgemm's MAC rate.
DEVICE_RUNS = (
    ("Clipping, `adc.bits=2`", ["adc.bits=2"], 1 / 40),
    ("Variation 0.1", ["devices.variation=0.1"], 1 / 60),
    ("Read noise 0.3", ["devices.read_noise=0.3"], 1 / 200),
    ("Wires of 3 ohms", ["devices.wire_ohms=3"], 1 / 100),
    ("The same on `milo`, compensated",
     ["devices.wire_ohms=3", "devices.model=milo", "devices.compensate=true"], 1 / 100),
)


@dataclass
class Cost:
    seconds: float
    megabytes: float
    macs: int
    cpu_seconds: float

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


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def as_flags(settings: list[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def openblas_kernels() -> list[str]:
    """OpenBLAS can take a processor for an older one, so each kernel that would run is tried."""
    flags = Path("/proc/cpuinfo").read_text().split()
    return [name for name, flag in (("Haswell", "avx2"), ("SkylakeX", "avx512vl")) if flag in flags]


def fashion_mnist(name: str, header_bytes: int, count: int) -> np.ndarray:
    with gzip.open(f"/usr/share/datasets/fashion-mnist/t10k-{name}-ubyte.gz") as file:
        return np.frombuffer(file.read(header_bytes + count), np.uint8, offset=header_bytes)


class Bench:
    def __init__(self, build: Path) -> None:
        self.build = build
        self.work = build / "bench"
        self.work.mkdir(exist_ok=True)

    def command(self, *words: object, out: str = "out", jobs: int = 1,
                repeats: int = REPEATS) -> Cost:
        """The best times of a whole command, and the peak of its largest process."""
        peak = self.work / "peak"
        line = ["/usr/bin/time", "-f", "%M", "-o", peak, self.build / "bitfold", *words,
                "--out", self.work / out, "--jobs", jobs]
        times, cpu_times = [], []
        for _ in range(repeats):
            start, cpu_start = time.perf_counter(), children_cpu_seconds()
            subprocess.run([str(word) for word in line], check=True, capture_output=True)
            times.append(time.perf_counter() - start)
            cpu_times.append(children_cpu_seconds() - cpu_start)
        report = json.loads((self.work / out / "report.json").read_text())
        return Cost(min(times), int(peak.read_text()) / 1024,
                    report.get("run", {}).get("macs", 0), min(cpu_times))

    def rates(self, weights: Path, names: str, kernel: str = "") -> dict[str, float]:
        """The best rate of each benchmark that matches `names`; sgemm's goes by its kernel."""
        output = subprocess.run(
            [self.build / "tests/bench/benchmarks", weights, "--benchmark_format=json",
             f"--benchmark_repetitions={REPEATS}", f"--benchmark_filter={names}"],
            check=True, capture_output=True, text=True,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1",
                 **({"OPENBLAS_CORETYPE": kernel} if kernel else {})}).stdout
        rate: dict[str, float] = {}
        for run in json.loads(output)["benchmarks"]:
            name = run.get("label") or run["run_name"].split("/")[0]
            if run["run_type"] == "iteration":
                rate[name] = max(rate.get(name, 0), run["items_per_second"])
        return rate

    def baselines(self, weights: Path) -> tuple[float, float]:
        """The MAC rates of sgemm, with the kernel that OpenBLAS takes and with its fastest."""
        (own, rate), = self.rates(weights, "sgemm").items()
        rates = {own: rate}
        for kernel in openblas_kernels():
            if kernel != own:
                rates |= self.rates(weights, "sgemm", kernel)
        print("sgemm: " + ", ".join(f"{rate / 1e9:.0f} GMAC/s with the {kernel} kernel"
                                    for kernel, rate in rates.items()))
        print("\n| Ratio | Measured | Target | Absolute |\n|---|---|---|---|")
        return rates[own], max(rates.values())

    def kernels(self, weights: Path) -> None:
        rate = self.rates(weights, "-sgemm")
        print(f"| Baselines: the literal algorithms; an idle `sc_clock` | | | "
              f"{1e3 / rate['literal']:.0f} ms a plane; "
              f"{rate['idle_clock'] / 1e6:.1f} M cycles/s |")
        for mapper, target in (("paper", 15), ("search", 100)):
            show(f"Mapper `{mapper}` over the literal algorithms", rate[mapper] / rate["literal"],
                 ">=", target, f"{1e3 / rate[mapper]:.2f} ms a plane")
        for name, what in (("busy_pe", "A busy PE's cycle, in idle `sc_clock` cycles"),
                           ("busy_pe_among_idle", "The same beside 50 idle PEs")):
            show(what, rate["idle_clock"] / rate[name], "<=", 60, f"{rate[name]:,.0f} cycles/s")

    def simulation(self, what: str, sgemm: float, *run: object) -> None:
        plain = self.command("run", *run, "--no-verify")
        checked = self.command("run", *run)
        show(f"{what}: MAC rate over sgemm's", plain.rate / sgemm, ">=", 1 / 12,
             f"{plain.seconds:.2f} s, {plain.rate / 1e9:.1f} GMAC/s")
        show(f"{what}: memory over 500 MB", plain.megabytes / 500, "<=", 1,
             f"{plain.megabytes:.0f} MB")
        show(f"{what}: time with verification", checked.seconds / plain.seconds, "<=", 2,
             f"{checked.seconds:.2f} s")

    def exported(self, name: str) -> Path:
        model = self.work / f"{name}.onnx"
        if not model.exists():
            subprocess.run([sys.executable, Path(__file__).with_name("export_benchmarks.py"),
                            self.work, name], check=True, capture_output=True)
        return model

    def tuning(self) -> None:
        images = self.work / "calibration.npy"
        np.save(images, np.random.default_rng(0).standard_normal((32, 3, 224, 224), np.float32))
        compile_it = ("compile", self.exported("googlenet"), "--calibrate", images)
        plain = self.command(*compile_it, repeats=1).cpu_seconds
        for what, flags, target in (("`tuned`", ["--sparsity", "0"], 10),
                                    ("`tuned` at sparsity 0.5", ["--sparsity", "0.5"], 10),
                                    ("`tuned` with a tolerance", ["--tolerance", "0.1"], 60)):
            cost = self.command(*compile_it, "--set", "quantizer=tuned", *flags, repeats=1)
            show(f"Compiling GoogLeNet, {what}: CPU time over `minmax`'s", cost.cpu_seconds / plain,
                 "<=", target, f"{plain:.1f} s, {cost.cpu_seconds:.1f} s")
            show("The same: memory over 2 GB", cost.megabytes / 2000, "<=", 1,
                 f"{cost.megabytes:.0f} MB")

    def resnet(self, sgemm: float) -> None:
        model = self.exported("resnet18")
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
        show("ResNet-18, one image with start-up: MAC rate over sgemm's", single.rate / sgemm,
             ">=", 1 / 12, f"{single.seconds:.2f} s, {single.cpu_seconds:.2f} s of CPU")
        clipped = self.command("run", *run, "--no-verify", "--count", 2, "--set", "adc.bits=2")
        show("ResNet-18 OU by OU: MAC rate over sgemm's", clipped.rate / sgemm, ">=", 1 / 200,
             f"{clipped.rate / 1e9:.2f} GMAC/s")

    def mesh(self) -> None:
        model = self.work / "googlenet.onnx"
        if not model.exists():
            subprocess.run([sys.executable, Path(__file__).with_name("export_benchmarks.py"),
                            self.work, "googlenet"], check=True, capture_output=True)
        images = self.work / "mesh_images.npy"
        few, many = MESH_IMAGES, 3 * MESH_IMAGES
        shape = (10 * few, 3, 224, 224)
        np.save(images, np.random.default_rng(0).standard_normal(shape, dtype=np.float32))

        def compiled(name: str, *settings: str) -> tuple[object, ...]:
            line = [self.build / "bitfold", "compile", model, "--out", self.work / name,
                    "--calibrate", self.work / "googlenet.input.npy",
                    *(f"--set={setting}" for setting in settings)]
            subprocess.run([str(word) for word in line], check=True, capture_output=True)
            return "run", self.work / name, "--input", images

        def each(*run: object) -> float:
            """The CPU seconds that a further sample takes."""
            short, long = (self.command(*run, "--count", count) for count in (few, many))
            return (long.cpu_seconds - short.cpu_seconds) / (many - few)

        bus = compiled("bus")
        small, usual, large = (compiled(f"mesh{pes}", "chip.topology=mesh", f"chip.pe_budget={pes}")
                               for pes in (400, 1600, 4000))
        for what, flags in (("", ()), (", without verification", ("--no-verify",))):
            on_bus, on_mesh = each(*bus, *flags), each(*usual, *flags)
            show(f"A GoogLeNet sample on a mesh of 1,600 PEs over the bus{what}", on_mesh / on_bus,
                 "<=", 4, f"{on_mesh:.2f} s, {on_bus:.2f} s")
        on_small, on_large = each(*small), each(*large)
        show("The mesh with ten times the PEs: time of a sample", on_large / on_small, "<=", 2,
             f"{on_small:.2f} s, {on_large:.2f} s")
        short, long = (self.command(*small, "--no-verify", "--count", n) for n in (few, 10 * few))
        self.growth("samples on a mesh", short, long, 1.1)
        images.unlink()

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
        more = seeded_inputs(self.work / "more.npy", 200_000, 1008)
        few, many = (self.command("run", image, "--input", file) for file in (inputs, more))
        self.growth("samples", few, many, 1.1)
        more.unlink()

    def devices(self, fastest_sgemm: float) -> None:
        self.command("compile", seeded_weights(self.work / "weights.npy", 1008, 512), out="matrix")
        run = ("run", self.work / "matrix", "--no-verify", "--input",
               seeded_inputs(self.work / "inputs.npy", 20_000, 1008))
        for what, settings, target in DEVICE_RUNS:
            cost = self.command(*run, "--count", 10_000, *as_flags(settings))
            rate = cost.macs / cost.cpu_seconds
            show(f"{what}: MAC rate over the fastest sgemm's", rate / fastest_sgemm, ">=", target,
                 f"1/{fastest_sgemm / rate:.0f}, {rate / 1e9:.2f} GMAC/s")
        for design in ("inputs.loop=outer", "inputs.loop=inner", "pe.datapath=banked"):
            plain, skipping = (
                self.command(*run, *as_flags([design, f"inputs.skip_zeros={skip}"])).cpu_seconds
                for skip in ("false", "true"))
            show(f"Zero skipping with `{design}`: time over a plain run's", skipping / plain,
                 "<=", 3, f"{plain:.2f} s, {skipping:.2f} s")

    def python(self) -> None:
        sys.path.insert(0, str(self.build / "python"))
        import bitfold

        pictures = fashion_mnist("images-idx3", 16, 1000 * 784).reshape(-1, 1, 28, 28)
        inputs, labels = pictures / np.float32(255), fashion_mnist("labels-idx1", 8, 1000)
        np.save(self.work / "pictures.npy", inputs)
        np.save(self.work / "labels.npy", labels)
        command = self.command("run", bitfold.EXAMPLE_MODEL, "--input", self.work / "pictures.npy",
                               "--labels", self.work / "labels.npy")
        for what, clock, baseline in (
                ("time", time.perf_counter, command.seconds),
                ("CPU time", lambda: time.process_time() + children_cpu_seconds(),
                 command.cpu_seconds)):
            call = min(timeit.repeat(
                lambda: bitfold.run(bitfold.EXAMPLE_MODEL, inputs, labels, jobs=1, quiet=True),
                timer=clock, repeat=REPEATS, number=1))
            show(f"LeNet-5, 1,000 samples: {what} from Python over the command's", call / baseline,
                 "<=", 1.2, f"{call:.2f} s, {baseline:.2f} s")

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
    parser.add_argument("--only", choices=PARTS, action="append", help="measure just this part")
    arguments = parser.parse_args()
    parts = arguments.only or PARTS
    bench = Bench(arguments.build)
    tile = arguments.weights or seeded_weights(bench.work / "tile.npy", 126, 128)
    sgemm, fastest_sgemm = bench.baselines(tile)
    if "kernels" in parts:
        bench.kernels(tile)
    if "matrix" in parts:
        bench.matrix(sgemm)
    if "devices" in parts:
        bench.devices(fastest_sgemm)
    if "resnet" in parts:
        bench.resnet(sgemm)
    if "mesh" in parts:
        bench.mesh()
    if "python" in parts:
        bench.python()
    if "tuning" in parts:
        bench.tuning()


if __name__ == "__main__":
    main()
