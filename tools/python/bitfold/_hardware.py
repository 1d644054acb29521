"""Configurations: from Python's values to KEY=VALUE, and back."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Union

import numpy as np

from . import _native
from ._errors import InputError

FilePath = str | os.PathLike[str]
Settings = Mapping[str, Any]
Arch = Union[FilePath, "Hardware"]


def text_of(value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    text = os.fsdecode(value) if isinstance(value, (os.PathLike, bytes)) else str(value)
    if "\0" in text:
        raise InputError(f"{text!r}: has a zero byte")
    return text


def is_list(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def leaves(settings: Settings | None, what: str, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Keys may be dotted or nested, as in a YAML file."""
    if settings is None:
        return
    if not isinstance(settings, Mapping):
        raise InputError(f"{what}: expected a dict such as {{'adc.bits': ...}}, "
                         f"not {type(settings).__name__}")
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from leaves(value, what, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def assignments(settings: Iterable[tuple[str, Any]]) -> list[str]:
    """KEY=VALUE or GLOB:KEY=VALUE for each. Single figures win over a whole technology table."""
    texts = []
    for key, value in sorted(settings, key=lambda setting: setting[0] != "technology"):
        if key == "layers" and is_list(value):
            texts += [text_of(rule) for rule in value]
        else:
            texts.append(f"{text_of(key)}={text_of(value)}")
    return texts


class Hardware(Mapping[str, Any]):
    """A resolved configuration, by key: `Hardware("bitfold")["ou.height"]`."""

    def __init__(self, arch: Arch = "paper", settings: Settings | None = None) -> None:
        texts = assignments(leaves(settings, "settings"))
        base: Any = arch._texts() if isinstance(arch, Hardware) else os.fsencode(text_of(arch))
        self._adopt(_native.Config(base, [os.fsencode(text) for text in texts]))

    @classmethod
    def _of(cls, config: _native.Config) -> "Hardware":
        hardware = cls.__new__(cls)
        hardware._adopt(config)
        return hardware

    def _adopt(self, config: _native.Config) -> None:
        self._config = config
        self._values = config.values()
        self.ou_height = int(self["ou.height"])  #: The most rows of an OU.
        self.ou_width = int(self["ou.width"])  #: Its most stored columns.
        self.fanout = int(self["ou.fanout"])  #: The most outputs of a stored column.
        self.cell_bits = int(self["crossbar.cell_bits"])
        self.slots = config.slots()  #: The most OUs of a plane.
        self.seed = int(self["seed"])

    def _texts(self) -> list[tuple[str, str]]:
        return [(key, text_of(value)) for key, value in self.items()]

    def __getstate__(self) -> list[tuple[str, str]]:
        return self._texts()

    def __setstate__(self, texts: list[tuple[str, str]]) -> None:
        self._adopt(_native.Config(texts, []))

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return (f"<Hardware {self['name']}: {self.slots} slots of {self.ou_height} x "
                f"{self.ou_width}, fan-out {self.fanout}>")
