"""Run what is behind docs/balanced.md and docs/objective.md, and print their tables.

Started again, it does only what is missing. Delete OUT after a change to bitfold.
"""

import argparse
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from paper_tables import Row, print_table
from reordering_pays import rounded
from reproduce_paper import ROOT, sweep

Report = dict[str, Any]
CALIBRATION_SAMPLES = 32
COSTED_SAMPLES = 6
TECHNOLOGIES = ("paper", "survey")


@dataclass
class Network:
    label: str
    paper_pes: int  # Every design gets the area of the paper's with so many PEs.
    few_bits: list[str]  # Flags that lose at most 2 of the 68 judged samples.


NETWORKS = {"resnet8_cifar10": Network("ResNet-8", 32, ["--tolerance=0.1"]),
            "resnet20_cifar10": Network("ResNet-20", 64, ["--tolerance=0.15"]),
            "googlenet": Network("GoogLeNet", 800,
                                 ["--layer=*:weights.bits=5", "--layer=*:inputs.bits=7"])}


def prepare_files(folders: list[Path], names: list[str], out: Path) -> None:
    """Copies the sweeps and networks to OUT, and parts the calibration samples from the others."""
    def find(name: str) -> Path:
        for folder in folders:
            if (folder / name).is_file():
                return folder / name
        raise FileNotFoundError(f"{name} is in none of the folders of --networks")

    shutil.copytree(ROOT / "configs/sweeps", out / "specs", dirs_exist_ok=True)
    files = out / "specs/networks"
    files.mkdir(exist_ok=True)
    for name in names:
        if (files / f"{name}.onnx").exists():
            continue
        samples = np.load(find(f"{name}.input.npy"))
        np.save(files / f"{name}.calibration.npy", samples[:CALIBRATION_SAMPLES])
        np.save(files / f"{name}.judged.npy", samples[CALIBRATION_SAMPLES:])
        np.save(files / f"{name}.labels.npy",
                np.load(find(f"{name}.labels.npy"))[CALIBRATION_SAMPLES:])
        shutil.copyfile(find(f"{name}.onnx"), files / f"{name}.onnx")


@dataclass
class Runner:
    program: Path
    out: Path
    options: list[str]

    def run(self, network: str, name: str, flags: list[str]) -> Report:
        """Keeps the report for as long as the flags stay the same."""
        files, folder = self.out / "specs/networks", self.out / network / name
        done = folder.with_suffix(".flags")
        if not done.exists() or done.read_text() != json.dumps(flags):
            print(f"== {folder}", file=sys.stderr)
            done.unlink(missing_ok=True)
            folder.parent.mkdir(exist_ok=True)
            subprocess.run([self.program, "run", files / f"{network}.onnx", "--out", folder,
                            "--calibrate", files / f"{network}.calibration.npy",
                            "--input", files / f"{network}.judged.npy",
                            "--labels", files / f"{network}.labels.npy", *flags, *self.options],
                           stdout=subprocess.DEVNULL, check=True)
            done.write_text(json.dumps(flags))
        report: Report = json.loads((folder / "report.json").read_text(encoding="utf-8"))
        return report

    def sweep(self, name: str) -> list[Row]:
        return sweep(self.program, self.out / f"specs/{name}.yaml", self.out, self.options)

    def judged(self, network: str) -> Report:
        """All judged samples with few bits, on a bus, which gives the same outputs sooner."""
        return self.run(network, "judged", ["--arch=balanced", "--set=chip.topology=bus",
                                            *NETWORKS[network].few_bits])

    def layer_flags(self, network: str) -> list[str]:
        """What a tolerance has chosen, so that every design gets the same weights."""
        flags = NETWORKS[network].few_bits
        if not flags[0].startswith("--tolerance"):
            return flags
        return [f"--layer={rule}" for rule in self.judged(network)["tolerance"]["layers"]]

    def steps(self, network: str, technology: str) -> list[Report]:
        """The paper's design, and each step from there to preset balanced with few bits."""
        def run(name: str, flags: list[str]) -> Report:
            return self.run(network, f"{name}-{technology}",
                            [*flags, "--set=chip.topology=mesh", f"--set=technology={technology}",
                             f"--count={COSTED_SAMPLES}"])

        paper = run("paper", ["--arch=paper", "--mapper=paper",
                              f"--set=chip.pe_budget={NETWORKS[network].paper_pes}"])
        area = f"--set=chip.area_mm2={paper['area']['chip_um2'] / 1e6}"
        dense = f"--arch={self.out}/specs/schemes/dense-balanced.yaml"
        eight_bits = run("dense", [dense, area])
        layers = self.layer_flags(network)
        return [paper, eight_bits, run("dense-few-bits", [dense, area, *layers]),
                run("balanced-few-bits", ["--arch=balanced", area, *layers])]


def rates(report: Report) -> tuple[float, float]:
    """Samples a joule, and samples a second."""
    return 1e12 / report["run"]["total_energy_per_sample_pj"], report["run"]["samples_per_s"]


def print_gain(runner: Runner, networks: list[str]) -> None:
    steps = {technology: [runner.steps(network, technology) for network in networks]
             for technology in TECHNOLOGIES}
    parts = {"Open to any design": (0, 1), "Fewer bits": (1, 2), "Reordering": (2, 3),
             "All three": (0, 3)}
    print_table("The gain over the paper's design, as a geometric mean",
                ["Step", *(f"`{technology}`: samples a {unit}"
                           for technology in TECHNOLOGIES for unit in ("joule", "second"))],
                ([part, *(rounded(geometric_mean(rates(runs[last])[rate] / rates(runs[first])[rate]
                                                 for runs in steps[technology]))
                          for technology in TECHNOLOGIES for rate in (0, 1))]
                 for part, (first, last) in parts.items()))
    designs = ("The paper's", "Dense", "Dense, fewer bits", "`balanced`, fewer bits")
    print_table("Each network: microjoules a sample, samples a second, and PEs",
                ["Network", "Technology", "Area, mm2", *designs],
                ([NETWORKS[network].label, f"`{technology}`",
                  rounded(runs[0]["area"]["chip_um2"] / 1e6),
                  *(f"{rounded(1e6 / rates(run)[0])}; {rounded(rates(run)[1])}; "
                    f"{run['mapping']['pes']:,}" for run in runs)]
                 for technology in TECHNOLOGIES
                 for network, runs in zip(networks, steps[technology])))
    print_table("Accuracy",
                ["Network", "Flags", "Samples", "Float model right", "Simulated right",
                 "Float error"],
                ([NETWORKS[network].label, f"`{' '.join(NETWORKS[network].few_bits)}`",
                  f"{run['samples']}",
                  *(f"{run[key] * run['samples']:.0f}" for key in ("top1_float", "top1")),
                  f"{run['float_error']:.3f}"]
                 for network in networks for run in [runner.judged(network)["run"]]))


def print_sweep(runner: Runner, name: str, figures: dict[str, tuple[str, float]]) -> None:
    rows = runner.sweep(name)
    for row in rows:
        row["busy_cycles"] = str(int(row["busy_cycles"]) / int(row["samples"]))
    grid = list(rows[0])[:list(rows[0]).index("status")]
    print_table(name, [*grid, *figures, "PEs"],
                ([*(row[key] for key in grid),
                  *(rounded(float(row[key]) / unit) for key, unit in figures.values()), row["pes"]]
                 for row in rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     epilog="Other options, such as --jobs, go to bitfold.")
    parser.add_argument("out", type=Path)
    parser.add_argument("what", nargs="+", metavar="gain|SWEEP",
                        help="gain, or a sweep of configs/sweeps, such as balanced-pe")
    parser.add_argument("--networks", type=Path, action="append", required=True, metavar="DIR",
                        help="a folder with NAME.onnx, NAME.input.npy and NAME.labels.npy; "
                             "repeatable")
    parser.add_argument("--only", nargs="+", choices=list(NETWORKS), default=list(NETWORKS),
                        help="the networks to use")
    parser.add_argument("--bitfold", type=Path, default=ROOT / "build/release/bitfold")
    args, options = parser.parse_known_args()
    if not shutil.which(args.bitfold):
        parser.error(f"{args.bitfold}: no such program; run ./dev build")
    prepare_files(args.networks, args.only, args.out)
    runner = Runner(args.bitfold, args.out.resolve(), options)
    for what in args.what:
        if what == "gain":
            print_gain(runner, args.only)
        else:
            print_sweep(runner, what, {"PEs' energy, uJ": ("energy_per_sample_pj", 1e6),
                                       "Chip's energy, uJ": ("total_energy_per_sample_pj", 1e6),
                                       "Samples a second": ("samples_per_s", 1),
                                       "PE cycles, millions": ("busy_cycles", 1e6)})


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"balanced.py: {error}")
