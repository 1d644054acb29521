"""The program's commands as functions, which take data in memory too."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._arrays import load_arrays
from ._call import Call, is_path
from ._errors import InputError
from ._hardware import Arch, FilePath, Settings, is_list, leaves, text_of
from ._image import Image
from ._ous import Mapper
from ._results import Comparison, Run, Sweep
from ._table import Table

# What `run` takes as flags, a sweep takes as keys of its file.
_KEYS_OF_A_SWEEP_FILE = ("count", "level", "tiles", "input_shape", "output", "scale", "mean",
                         "deviation", "resize", "channel_order")


def _open_workload(call: Call, model: Any, inputs: Any, labels: Any, calibrate: Any,
                   flags: Mapping[str, Any]) -> FilePath:
    call.flags(input=call.data(inputs, "inputs"), labels=call.data(labels, "labels"),
               calibrate=call.data(calibrate, "calibration"), **flags)
    return call.model(model, calibrate if inputs is None or is_path(inputs) else inputs, flags)


def _read_comparison(call: Call) -> Comparison:
    return Comparison(*call.shown(), Table._of_csv(call.out / "results.csv"), call.report())


def run(model: Any, inputs: Any, labels: Any = None, arch: Arch | None = None,
        settings: Settings | None = None, *, mapper: str | Mapper | None = None,
        calibrate: Any = None, count: int | None = None, verify: bool = True,
        jobs: int | None = None, out: FilePath | None = None, quiet: bool = False,
        **flags: Any) -> Run:
    """Simulates samples on the accelerator, compiling first unless the model is an image.

    model: a path, an ONNX model, a torch.nn.Module, an Image, or an integer matrix of K x N.
    inputs: a path, an array with the samples on its first axis, or arrays by the inputs' names.
    labels, calibrate: paths or arrays too.
    arch: a preset, a YAML file or a Hardware. The default is "paper", or an image's own.
    settings: configuration keys, as in {"adc.bits": 2, "conv*:weights.bits": 4}.
    mapper: the name of a built-in one, or a function from a plane to OUs.
    out: a folder to keep the command's files in.
    quiet: show neither progress nor notes.
    flags: any other flag of `bitfold run`, as in level="cycle" or input_shape=(3, 32, 32).
    """
    with Call("run", out, quiet) as call:
        call.configure(arch, settings)
        call.flags(mapper=mapper, count=count, no_verify=not verify, jobs=jobs)
        return call.finish(
            _open_workload(call, model, inputs, labels, calibrate, flags),
            lambda: Run(*call.shown(), load_arrays(call.out / "outputs.npz"), call.report()))


def compile(model: Any, calibrate: Any = None, arch: Arch | None = None,
            settings: Settings | None = None, *, mapper: str | Mapper | None = None,
            jobs: int | None = None, out: FilePath | None = None, quiet: bool = False,
            **flags: Any) -> Image:
    """Maps a model onto the accelerator. The arguments are those of `run`.

    calibrate: samples that set the ranges of the activations.
    """
    with Call("compile", out, quiet) as call:
        call.configure(arch, settings)
        call.flags(mapper=mapper, jobs=jobs)
        image = call.finish(_open_workload(call, model, None, None, calibrate, flags),
                            lambda: Image(call.out))
        image.summary = call.summary
        image.notes, image.warnings = call.messages.notes, call.messages.warnings
        return image


def compare(model: Any, inputs: Any = None, labels: Any = None, arch: Arch | None = None,
            settings: Settings | None = None, *, mappers: Iterable[Mapper] = (),
            calibrate: Any = None, count: int | None = None, jobs: int | None = None,
            out: FilePath | None = None, quiet: bool = False, **flags: Any) -> Comparison:
    """Runs every mapper and preset on one model. The arguments are those of `run`.

    inputs: without them, the samples are synthetic.
    arch: one more scheme. The settings apply to all.
    mappers: functions, each of which is one more scheme on the paper's hardware.
    """
    with Call("compare", out, quiet) as call:
        call.configure(arch, settings)
        if not is_list(mappers) or not all(map(callable, functions := list(mappers))):
            raise InputError(f"mappers: {mappers!r} is not a list of functions")
        for function in functions:
            call.mappers.name_of(function)
        call.flags(count=count, jobs=jobs)
        return call.finish(_open_workload(call, model, inputs, labels, calibrate, flags),
                           lambda: _read_comparison(call))


def chips(model: Any, inputs: Any, labels: Any = None, arch: Arch | None = None,
          settings: Settings | None = None, *, chips: int | None = None,
          mapper: str | Mapper | None = None, calibrate: Any = None, count: int | None = None,
          jobs: int | None = None, out: FilePath | None = None, quiet: bool = False,
          **flags: Any) -> Comparison:
    """Runs many chips, each with its own device errors. The arguments are those of `run`."""
    with Call("chips", out, quiet) as call:
        call.configure(arch, settings)
        call.flags(chips=chips, mapper=mapper, count=count, jobs=jobs)
        return call.finish(_open_workload(call, model, inputs, labels, calibrate, flags),
                           lambda: _read_comparison(call))


def sweep(model: Any, inputs: Any = None, labels: Any = None, arch: Arch | None = None,
          settings: Settings | None = None, *, grid: Settings | None = None,
          calibrate: Any = None, jobs: int | None = None, out: FilePath | None = None,
          quiet: bool = False, **flags: Any) -> Sweep:
    """Runs every combination of some values. The arguments are those of `run`.

    grid: values by key, as in {"adc.bits": [2, 3], "mapper": ["paper", my_function]}. Without it,
        `model` is a sweep's YAML file, or the name of one that comes with bitfold.
    out: given again, only the points that are missing from it run.

    A point that fails gives a warning, and has its `status` and `error` in the table.
    """
    # The nodes of a cluster see `out`, but not this machine's temporary folder.
    on_cluster = flags.get("executor") == "slurm"
    if on_cluster:
        if out is None:
            raise InputError("executor slurm needs out, a folder that the cluster's nodes share")
        try:
            Path(out).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{out}: cannot create the folder: {error.strerror}") from None
    with Call("sweep", out, quiet, out if on_cluster else None) as call:
        call.configure(arch, settings)
        if grid is not None:
            spec = _write_sweep_file(call, model, inputs, labels, calibrate, grid, flags)
        elif is_path(model) and inputs is None and labels is None and calibrate is None:
            spec = model
        else:
            raise InputError("sweep: grid is missing; it gives each key a list of values")
        call.flags(jobs=jobs, **flags)
        if on_cluster and call.mappers.listeners:
            raise InputError("executor slurm cannot call a mapper that is a Python function")
        return call.finish(
            spec, lambda: Sweep(*call.shown(), Table._of_csv(call.out / "results.csv")))


def _grid_value(call: Call, key: str, value: Any) -> str:
    """Paths in a sweep's file are relative to that file."""
    text = text_of(call.named(key, value))
    looks_like_file = isinstance(value, str) and ("." in text or "/" in text)
    is_file = isinstance(value, os.PathLike) or (looks_like_file and os.path.isfile(text))
    return str(Path(text).absolute()) if is_file else text


def _write_sweep_file(call: Call, model: Any, inputs: Any, labels: Any, calibrate: Any,
                      grid: Settings, flags: dict[str, Any]) -> Path:
    """Takes the file's own keys out of `flags`."""
    files = {"model": call.model(model, inputs, flags), "input": call.data(inputs, "inputs"),
             "labels": call.data(labels, "labels"),
             "calibrate": call.data(calibrate, "calibration")}
    spec: dict[str, Any] = {
        key: path if (key, path) == ("labels", "folders") else str(Path(text_of(path)).absolute())
        for key, path in files.items() if path is not None}
    for key in _KEYS_OF_A_SWEEP_FILE:
        if (value := flags.pop(key, None)) is not None:
            texts = [text_of(item) for item in value] if is_list(value) else text_of(value)
            spec[key.replace("_", "-")] = texts
    spec["grid"] = {
        key: [_grid_value(call, key, value) for value in (values if is_list(values) else [values])]
        for key, values in leaves(grid, "grid")}
    if not spec["grid"]:
        del spec["grid"]
    return call.yaml_file("sweep", spec)
