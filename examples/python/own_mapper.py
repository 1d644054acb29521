"""A mapper as a Python function, beside the paper's, on the example LeNet-5."""

import numpy as np
from numpy.typing import NDArray

import bitfold


def fewest_new_columns(plane: NDArray[np.uint8], hardware: bitfold.Hardware) -> list[bitfold.Ou]:
    """Grows each group by the row that spoils the fewest of its zero columns."""
    left = list(np.flatnonzero(plane.any(axis=1)))
    groups = []
    while left:
        group: list[int] = []
        used = np.zeros(plane.shape[1], bool)
        while left and len(group) < hardware.ou_height:
            row = left.pop(np.count_nonzero(plane[left][:, ~used], axis=1).argmin())
            group.append(row)
            used |= plane[row] > 0
        groups.append(group)
    return bitfold.pack(plane, groups, hardware)


comparison = bitfold.compare(bitfold.EXAMPLE_MODEL, settings={"sparsity": 0.7},
                             mappers=[fewest_new_columns])
for scheme in comparison.report["schemes"]:
    if scheme["name"] in ("paper", "python.fewest_new_columns"):
        print(f"{scheme['name']}: {scheme['mapping']['ou_count']} OUs, "
              f"{scheme['run']['total_energy_pj'] / 1e6:.1f} uJ on a synthetic picture, "
              f"{scheme['run']['mismatches']} mismatches")
