"""One command of the program: its words, the files behind them, and its outcome."""

import contextlib
import json
import os
import re
import signal
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from . import _torch
from ._arrays import save_arrays
from ._errors import BitfoldError, CheckError, InputError, MapperError
from ._hardware import Arch, FilePath, Hardware, Settings, assignments, is_list, leaves, text_of
from ._image import Image
from ._mapper_server import MapperServer
from ._messages import Messages, can_redraw
from ._program import run_program

_BAD_INPUT = 2
_CHECK_FAILED = 1

_Result = TypeVar("_Result")


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


class Call:
    """What is in memory goes to a folder that lasts as long as the `with` block."""

    def __init__(self, command: str, out: FilePath | None, quiet: bool,
                 scratch_in: FilePath | None = None) -> None:
        self._cleanup = contextlib.ExitStack()
        self._command = command
        self._quiet = quiet
        self._flags: list[str] = []
        self._switches: list[str] = []  # They go last, where none can take a flag for its value.
        self.scratch = Path(self._cleanup.enter_context(
            tempfile.TemporaryDirectory(prefix="bitfold-", dir=scratch_in))).absolute()
        self.out = self.scratch / "results" if out is None else Path(text_of(out))
        self.mappers = MapperServer(self._cleanup)
        self.messages = Messages(quiet, self._without_scratch)
        self.summary = ""
        self.flags(out=self.out if out is None else out)

    def __enter__(self) -> "Call":
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def _without_scratch(self, text: str) -> str:
        """Nobody can look into those files, so neither their folder nor a line of one helps."""
        text = text.replace(f"{self.scratch}/results/results.csv", ".table")
        folder = re.escape(f"{self.scratch}/")
        return re.sub(rf"{folder}(?:([\w.]+):\d+\b)?", lambda found: found[1] or "", text)

    def flags(self, **values: Any) -> None:
        """A list of texts repeats its flag, and one of numbers is joined by commas."""
        for name, value in values.items():
            flag = "--" + name.replace("_", "-")
            if value is None or value is False:
                continue
            if value is True:
                self._switches.append(flag)
                continue
            items = list(value) if is_list(value) else [value]
            texts = [text_of(self.named(name, item)) for item in items]
            if "" in texts:
                raise InputError(f"{self._command}: {flag} is empty")
            if not all(is_path(item) for item in items):
                texts = [",".join(texts)]
            self._flags += [f"{flag}={text}" for text in texts]

    def named(self, key: str, value: Any) -> Any:
        """Replaces a mapper that is a function by its name."""
        is_mapper = key.rpartition(":")[2] == "mapper" and callable(value)
        return self.mappers.name_of(value) if is_mapper else value

    def configure(self, arch: Arch | None, settings: Settings | None) -> None:
        if isinstance(arch, Hardware):
            arch = self.yaml_file("arch", dict(arch._texts()))
        self.flags(arch=arch)
        values = [(key, self.named(key, value)) for key, value in leaves(settings, "settings")]
        for text in assignments(values):
            key = text.partition("=")[0]
            self.flags(**{"layer" if ":" in key else "set": text})

    def yaml_file(self, name: str, content: Mapping[str, Any]) -> Path:
        with self._writing(name):  # JSON is YAML.
            (self.scratch / name).write_bytes(os.fsencode(json.dumps(content, ensure_ascii=False)))
        return self.scratch / name

    def data(self, value: Any, name: str) -> FilePath | None:
        if value is None or is_path(value):
            return value
        with self._writing(name):
            return save_arrays(value, self.scratch / name)

    def model(self, model: Any, samples: Any, flags: Mapping[str, Any]) -> FilePath:
        if is_path(model):
            return text_of(model)
        with self._writing("model"):
            if isinstance(model, Image):
                model.save(self.scratch / "image")
                return self.scratch / "image"
            if _torch.is_module(model):
                return _torch.export(model, samples, flags.get("input_shape"), self.scratch)
            if isinstance(model, bytes) or hasattr(model, "SerializeToString"):
                path = self.scratch / "model.onnx"
                path.write_bytes(model if isinstance(model, bytes) else _serialized(model))
                return path
            if not is_list(model):
                raise InputError("model: expected a path, an ONNX model, a torch.nn.Module, an "
                                 f"Image or a matrix, not {type(model).__name__}")
            return save_arrays(model, self.scratch / "matrix")

    @contextlib.contextmanager
    def _writing(self, what: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{what}: cannot be written to {self.scratch.parent}: "
                             f"{error.strerror or error}; TMPDIR names another folder") from None

    def finish(self, operand: FilePath, read_result: Callable[[], _Result]) -> _Result:
        path = text_of(operand)
        words = [self._command, f"./{path}" if path.startswith("-") else path, *self._flags,
                 *self._switches]
        with tempfile.TemporaryFile(dir=self.scratch) as stdout:
            status = run_program(words, stdout, self.messages, self.mappers,
                                 not self._quiet and can_redraw())
            stdout.seek(0)
            self.summary = self._without_scratch(stdout.read().decode(errors="replace"))
        # A command prints its summary once its results are complete.
        if status not in (0, _CHECK_FAILED) or not self.summary:
            raise self._error(status)
        result = read_result()
        if self.messages.error:
            error = CheckError("\n".join(self.messages.error))
            error.result = result
            raise error
        return result

    def _error(self, status: int) -> BitfoldError:
        text = "\n".join(self.messages.error)
        for cause, fault in self.mappers.faults.items():
            if text.endswith(cause):
                error = MapperError(text)
                error.plane, error.ous = fault.plane, fault.ous
                return error
        if status == _BAD_INPUT:
            return InputError(text)
        if status < 0:
            return BitfoldError(f"the program was ended by a signal: {signal.strsignal(-status)}")
        return BitfoldError(text or f"the program ended with status {status}: "
                                    f"{self.messages.last_line}")

    def report(self) -> Any:
        return json.loads((self.out / "report.json").read_bytes())

    def shown(self) -> tuple[str, list[str], list[str], str]:
        """The members that all results begin with."""
        page = (self.out / "report.html").read_text(encoding="utf-8", errors="replace")
        return self.summary, self.messages.notes, self.messages.warnings, page


def _serialized(model: Any) -> Any:
    try:
        return model.SerializeToString()
    except ValueError as error:
        raise InputError(f"model: {error}; save it with external data, and give its path") from None
