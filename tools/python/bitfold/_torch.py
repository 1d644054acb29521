"""Exports a PyTorch module. Only a caller who has one has imported PyTorch."""

import inspect
import os
import sys
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._arrays import as_array
from ._errors import InputError

_exporting = threading.Lock()  # The exporter keeps its state in globals.


def is_module(model: object) -> bool:
    torch = sys.modules.get("torch")
    return torch is not None and isinstance(model, torch.nn.Module)


def _first_samples(name: str, samples: Any, input_shape: Any) -> dict[str, Any]:
    if samples is None or isinstance(samples, (str, os.PathLike)):
        if input_shape is None:
            raise InputError(f"{name}: a PyTorch module does not say what it takes; give the "
                             "samples as arrays, or the shape of one as input_shape")
        try:
            return {"input": np.zeros((1, *input_shape), np.float32)}
        except (TypeError, ValueError):
            raise InputError(f"input_shape: {input_shape!r} is not a list of sizes") from None
    named = samples if isinstance(samples, Mapping) else {"input": samples}
    arrays = {key: as_array(value, "inputs") for key, value in named.items()}
    if any(array.ndim == 0 or len(array) == 0 for array in arrays.values()):
        raise InputError("inputs: the first axis must count the samples, and there must be one")
    return {key: array[:1] for key, array in arrays.items()}


def _tensor_for(module: Any, array: Any) -> Any:
    import torch

    like = next((p for p in module.parameters() if p.is_floating_point()), torch.zeros(1))
    tensor = torch.from_numpy(np.array(array, array.dtype.newbyteorder("=")))
    looks_up = any(isinstance(part, (torch.nn.Embedding, torch.nn.EmbeddingBag))
                   for part in module.modules())
    if tensor.dtype == torch.bool:
        return tensor.to(like.device)
    is_index = looks_up and not tensor.is_floating_point()
    return tensor.to(like.device, torch.int64 if is_index else like.dtype)


def _output_names(outputs: Any, name: str) -> list[str]:
    if isinstance(outputs, Mapping):
        return [n for key, part in outputs.items() for n in _output_names(part, str(key))]
    if isinstance(outputs, (tuple, list)):
        return [n for i, part in enumerate(outputs) for n in _output_names(part, f"{name}_{i}")]
    return [] if outputs is None else [name]


def _taking_only(module: Any, names: list[str]) -> Any:
    """The exporter would make inputs of the arguments that are left to their defaults."""
    import torch

    class Caller(torch.nn.Module):
        def __init__(self) -> None:
            super().__init__()
            self.model = module

        def forward(self, *tensors: Any) -> Any:
            if len(tensors) == 1:
                return self.model(*tensors)
            return self.model(**dict(zip(names, tensors)))

    return Caller().eval()


def _export(module: Any, samples: dict[str, Any], path: Path) -> None:
    import torch

    tensors = {name: _tensor_for(module, array) for name, array in samples.items()}
    parameters = list(inspect.signature(module.forward).parameters)
    if len(tensors) > 1 and set(parameters) == set(tensors):
        tensors = {name: tensors[name] for name in parameters}
    elif len(tensors) > 1 or len(parameters) > 1:
        module = _taking_only(module, list(tensors))
    arguments = tuple(tensors.values())
    with torch.no_grad():
        names = _output_names(module(*arguments), "output")
    # The tracing exporter is in every version of PyTorch. The newer one needs more packages.
    can_choose = "dynamo" in inspect.signature(torch.onnx.export).parameters
    choice = {"dynamo": False} if can_choose else {}
    torch.onnx.export(module, arguments, str(path), input_names=list(tensors), output_names=names,
                      **choice)


def export(module: Any, samples: Any, input_shape: Any, folder: Path) -> Path:
    """Traces the module, in evaluation mode, on the first sample. It is left as it was."""
    name = getattr(module, "original_name", type(module).__name__)  # TorchScript has the first.
    path = folder / f"{name}.onnx"
    first = _first_samples(name, samples, input_shape)
    with _exporting:
        modes = [(part, part.training) for part in module.modules()]
        try:
            module.eval()
            _export(module, first, path)
        except Exception as error:
            shapes = ", ".join(str(list(array.shape)) for array in first.values())
            raise InputError(f"{name}: PyTorch cannot export it for {shapes}: {error}") from error
        finally:
            for part, training in modes:
                part.training = training
    return path
