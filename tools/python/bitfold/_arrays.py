"""Whatever holds numbers, as NumPy's arrays and files."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError


def as_array(value: Any, what: str) -> NDArray[Any]:
    if np.ma.is_masked(value):
        raise InputError(f"{what}: has masked values; fill them first")
    if isinstance(value, (list, tuple)) and value and hasattr(value[0], "detach"):
        value = [as_array(item, what) for item in value]
    if hasattr(value, "detach"):  # A tensor of PyTorch, which may be on another device.
        value = value.detach().cpu()
        value = (value.float() if str(value.dtype) == "torch.bfloat16" else value).numpy()
    try:
        array = np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{what}: is not an array: {error}") from None
    if array.dtype.kind == "O":
        raise InputError(f"{what}: expected a path or an array of numbers, but this "
                         f"{type(value).__name__} is not one")
    return array


def save_arrays(value: Any, stem: Path) -> Path:
    """An array as STEM.npy, and arrays by name as STEM.npz."""
    if not isinstance(value, Mapping):
        np.save(stem.with_suffix(".npy"), as_array(value, stem.name))
        return stem.with_suffix(".npy")
    # np.savez would take an array called "file" for its own argument.
    with zipfile.ZipFile(stem.with_suffix(".npz"), "w") as archive:
        for name, array in value.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                np.save(entry, as_array(array, f"{stem.name}: {name}"))
    return stem.with_suffix(".npz")


def load_arrays(path: Path) -> dict[str, NDArray[Any]]:
    with np.load(path) as archive:
        return {name: archive[f"{name}.npy"] for name in archive.files}
