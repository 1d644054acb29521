"""The tables of docs/paper.md, in Markdown, from the rows of the sweeps' results.csv."""

from collections.abc import Iterable, Sequence
from math import comb, sqrt
from pathlib import Path
from statistics import fmean, stdev

import numpy as np

Row = dict[str, str]
Rows = list[Row]

# The gain in performance over RePIM that Yang et al. report, in their Section IV-C.
NETWORKS = {"lenet5": 0.5415, "alexnet": 1.1392, "vgg16": 0.3827, "googlenet": 0.6740,
            "resnet18": 0.3246}
OURS = ("paper", "search", "bitfold")
BASELINES = {"repim": "split", "repim-twos": "twos"}
SHIFT_BITS = 3  # Say which of a weight's 8 bits a result belongs to.


def distinct(rows: Rows, key: str) -> list[str]:
    return list(dict.fromkeys(row[key] for row in rows))


def print_table(title: str, head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"### {title}\n")
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(row) + " |")
    print()


class Benchmarks:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.sparsities = distinct(rows, "sparsity")
        self.scalings = distinct(rows, "adc.scaling")
        self.schemes = [Path(arch).stem for arch in distinct(rows, "arch")]
        self.points = {(Path(row["model"]).stem, Path(row["arch"]).stem, row["sparsity"],
                        row["adc.scaling"]): row for row in rows}

    def figure(self, name: str, network: str, scheme: str, sparsity: str,
               scaling: str = "doubling") -> float:
        return float(self.points[network, scheme, sparsity, scaling][name])

    def ratios(self, name: str, network: str, scheme: str, baseline: str,
               scaling: str = "doubling") -> list[float]:
        """One for each sparsity."""
        return [self.figure(name, network, scheme, sparsity, scaling) /
                self.figure(name, network, baseline, sparsity, scaling)
                for sparsity in self.sparsities]

    def label(self, network: str) -> str:
        row = self.points[network, "paper", self.sparsities[0], "doubling"]
        return f"{network} ({'synthetic' if row['synthetic_weights'] == 'true' else 'trained'})"


def zero_bits(data: Benchmarks) -> None:
    rows = [["0.5p + 0.5", *(f"{0.5 * float(p) + 0.5:.3f}" for p in data.sparsities)]]
    rows += [[data.label(network), *(f"{data.figure('zero_bit_ratio', network, 'paper', p):.3f}"
                                     for p in data.sparsities)] for network in NETWORKS]
    print_table("Zero bits", ["sparsity p", *data.sparsities], rows)


def identical_rows(trials: int = 200_000) -> None:
    random = np.random.default_rng(0)

    def cell(n: int, m: int, k: int) -> str:
        p = 0.5 ** (n - 1)
        formula = sum(comb(m, i) * p ** i * (1 - p) ** (m - i) for i in range(k, m + 1))
        ones = random.integers(0, 2, (n, trials, m), dtype=np.uint8).sum(axis=0, dtype=np.uint8)
        simulated = np.mean(((ones == 0) | (ones == n)).sum(axis=1) >= k)
        return f"{formula:.4f} / {simulated:.4f}"

    print_table("Identical rows: formula / simulation", ["k of m rows", "n = 2", "n = 3", "n = 4"],
                ([f"{k} of {m}", *(cell(n, m, k) for n in (2, 3, 4))]
                 for k, m in ((2, 4), (4, 8), (16, 32), (7, 16), (7, 32), (7, 64))))


def ou_height(rows: Rows) -> None:
    print_table("LeNet-5's OUs over dense, by OU height",
                ["mapper", "sparsity", *distinct(rows, "ou.height")],
                ([mapper, sparsity, *(f"{float(row['compression']):.3f}" for row in rows
                                      if (row["mapper"], row["sparsity"]) == (mapper, sparsity))]
                 for mapper in distinct(rows, "mapper") for sparsity in distinct(rows, "sparsity")))


def performance(data: Benchmarks) -> None:
    def cells(gains: Sequence[float]) -> list[str]:
        return [f"{gain:+.0%}" for gain in [*gains, fmean(gains)]]

    rows = [["claimed", "", *cells(list(NETWORKS.values()))]]
    rows += [[scheme, encoding, *cells([fmean(data.ratios("performance", n, scheme, baseline)) - 1
                                        for n in NETWORKS])]
             for baseline, encoding in BASELINES.items() for scheme in OURS]
    print_table("Performance over RePIM, by network",
                ["scheme", "RePIM", *map(data.label, NETWORKS), "mean"], rows)
    print_table("Performance over RePIM, by sparsity", ["scheme", "RePIM", *data.sparsities],
                ([scheme, encoding, *(f"{fmean(ratios) - 1:+.0%}" for ratios in zip(
                    *(data.ratios("performance", n, scheme, baseline) for n in NETWORKS)))]
                 for baseline, encoding in BASELINES.items() for scheme in OURS))


def adc_scaling(data: Benchmarks) -> None:
    def cells(scheme: str, baseline: str, scaling: str) -> list[str]:
        gains = [fmean(data.ratios("performance", n, scheme, baseline, scaling)) for n in NETWORKS]
        savings = [fmean(data.ratios("energy_pj", n, baseline, scheme, scaling)) for n in NETWORKS]
        return [f"{fmean(gains) - 1:+.0%}", f"{min(savings):.2f}-{max(savings):.2f}x"]

    print_table("Performance and energy saving over RePIM, by ADC scaling",
                ["scheme", "RePIM", *(f"{scaling}: {what}" for scaling in data.scalings
                                      for what in ("performance", "energy"))],
                ([scheme, encoding, *(text for scaling in data.scalings
                                      for text in cells(scheme, baseline, scaling))]
                 for baseline, encoding in BASELINES.items() for scheme in OURS))


def quantisation(per_channel: Benchmarks, per_tensor: Benchmarks) -> None:
    def cell(data: Benchmarks, network: str, baseline: str) -> str:
        return (f"{fmean(data.ratios('performance', network, 'paper', baseline)) - 1:+.0%} / "
                f"{fmean(data.ratios('energy_pj', network, baseline, 'paper')):.2f}x")

    networks = [Path(model).stem for model in distinct(per_tensor.rows, "model")]
    print_table("Performance / energy saving of paper over RePIM, by quantisation",
                ["weights.scales", "RePIM", *map(per_tensor.label, networks)],
                ([scales, encoding, *(cell(data, network, baseline) for network in networks)]
                 for scales, data in (("channel", per_channel), ("tensor", per_tensor))
                 for baseline, encoding in BASELINES.items()))


def index_overhead(data: Benchmarks) -> None:
    def span(scheme: str, other: str, shift_bits: int) -> str:
        changes = [fmean(data.figure("index_bits", n, scheme, p) /
                         (data.figure("index_bits", n, other, p) +
                          shift_bits * data.figure("destinations", n, other, p))
                         for p in data.sparsities) - 1 for n in NETWORKS]
        return f"{min(changes):+.0%} to {max(changes):+.0%}"

    rows = [["itself, with shifts", *(span(scheme, scheme, SHIFT_BITS) for scheme in OURS)]]
    rows += [[f"RePIM {encoding}, {'with' if bits else 'without'} shifts",
              *(span(scheme, baseline, bits) for scheme in OURS)]
             for bits in (SHIFT_BITS, 0) for baseline, encoding in BASELINES.items()]
    print_table("Index bits", ["against", *OURS], rows)


def against_isaac(data: Benchmarks) -> None:
    def mean(name: str, scheme: str, scaling: str = "doubling") -> str:
        ratios = [r for n in NETWORKS for r in data.ratios(name, n, scheme, "isaac", scaling)]
        return f"{np.exp(np.mean(np.log(ratios))):.3g}"

    print_table("Relative to ISAAC",
                ["scheme", "CCQ", "energy", *(f"performance, {s}" for s in data.scalings)],
                ([scheme, mean("ccq", scheme), mean("energy_pj", scheme),
                  *(mean("performance", scheme, scaling) for scaling in data.scalings)]
                 for scheme in data.schemes if scheme != "isaac"))


def sampling(data: Benchmarks, full: Rows) -> None:
    errors = {"ou_count": "ou_count_error", "energy_pj": "energy_error"}
    stated = [[float(row[error]) for row in data.rows if float(row[error]) > 0] or [0]
              for error in errors.values()]
    rows = [["mean standard error", *(f"{fmean(values):.1%}" for values in stated)],
            ["largest standard error", *(f"{max(values):.1%}" for values in stated)]]
    for row in full:
        point = ("googlenet", Path(row["arch"]).stem, row["sparsity"])
        rows.append([f"{', '.join(point)}: estimate against full run",
                     *(f"{data.figure(name, *point) / float(row[name]) - 1:+.1%} "
                       f"(standard error {data.figure(error, *point):.1%})"
                       for name, error in errors.items())])
    print_table("Error of sampling", ["", "OUs", "energy"], rows)


def shared_columns(rows: Rows) -> None:
    def summary(chips: Rows, name: str) -> str:
        values = [100 * float(row[name]) for row in chips]
        return f"{fmean(values):.1f} ± {stdev(values) / sqrt(len(values)):.1f}"

    def cell(arch: str, fanout: str) -> str:
        chips = [row for row in rows if (row["arch"], row["ou.fanout"]) == (arch, fanout)]
        return f"{summary(chips, 'relative_error')} / {summary(chips, 'top1')}"

    fanouts = distinct(rows, "ou.fanout")
    sharing = [fmean(int(row["destinations"]) / int(row["stored_columns"])
                     for row in rows if row["ou.fanout"] == fanout) for fanout in fanouts]
    print_table("Shared columns and faults: error of the sums / top-1, in %",
                ["ou.fanout (outputs a column)",
                 *(f"{fanout} ({mean:.1f})" for fanout, mean in zip(fanouts, sharing))],
                (["ideal" if arch == "paper" else Path(arch).stem,
                  *(cell(arch, fanout) for fanout in fanouts)] for arch in distinct(rows, "arch")))


def print_all(sweeps: dict[str, Rows], faults: Rows) -> None:
    data = Benchmarks(sweeps["benchmarks"])
    zero_bits(data)
    identical_rows()
    ou_height(sweeps["ou-height"])
    performance(data)
    adc_scaling(data)
    quantisation(data, Benchmarks(sweeps["per-tensor"]))
    index_overhead(data)
    against_isaac(data)
    sampling(data, sweeps["full-run"])
    shared_columns(faults)
