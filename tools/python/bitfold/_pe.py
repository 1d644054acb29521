"""One PE as a golden model. docs/registers.md describes what it answers."""

import difflib
import operator
from collections.abc import Mapping
from typing import TypeVar

from . import _native
from ._errors import BusError, InputError, MismatchError
from ._hardware import Arch, Hardware, Settings
from ._image import Image

_REGISTERS = _native.register_map()
_ALL_STROBES = 0xF
_CYCLES_AT_ONCE = 10_000  # Between these, Ctrl-C and other threads get their turn.

_Value = TypeVar("_Value")


def _look_up(names: Mapping[str, _Value], name: str, what: str) -> _Value:
    if name not in names:
        nearest = difflib.get_close_matches(str(name), names, 1, 0)[0]
        raise InputError(f"there is no {what} '{name}'; the nearest is '{nearest}'")
    return names[name]


def _unsigned(value: int, bits: int, what: str) -> int:
    if not 0 <= operator.index(value) < 1 << bits:
        raise InputError(f"{what}: {value} is not between 0 and {(1 << bits) - 1}")
    return operator.index(value)


def _field(place: int | str) -> tuple[int, int, int]:
    """Its address, shift and width."""
    if isinstance(place, str):
        return _look_up(_REGISTERS, place, "register or field")
    return _unsigned(place, 32, "address"), 0, 32


def _word_at(place: int | str) -> int:
    address, _, width = _field(place)
    if width != 32:
        raise InputError(f"{place}: is a field; give the whole register")
    return address


class Pe:
    """A PE behind 32-bit reads and writes, which take no time. Any number can be open.

    A place is an address, a register such as "STATUS", or a field such as "STATUS.DONE".
    """

    def __init__(self, arch: Arch = "paper", settings: Settings | None = None,
                 number: int = 0) -> None:
        """It has the device errors of the chip's PE of this number."""
        self.hardware = Hardware(arch, settings)
        self._regions = _native.region_bases(self.hardware._config)
        self._open: _native.Pe | None = _native.Pe(self.hardware._config,
                                                   _unsigned(number, 32, "number"))

    @classmethod
    def programmed(cls, image: Image, pe: int = 0) -> "Pe":
        """A PE that holds what the image has for this one, with its interrupt enabled."""
        writes = image.programming(pe)
        model = cls(image.hardware, number=pe)
        for address, data in writes:
            model.write_bytes(address, data)
        return model

    def close(self) -> None:
        """Ends the PE's process, as dropping the object does."""
        self._open = None

    def __enter__(self) -> "Pe":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def _model(self) -> _native.Pe:
        if self._open is None:
            raise InputError("the PE is closed")
        return self._open

    def region(self, name: str) -> int:
        """Where segments, inputs, outputs, cuN.cells, cuN.row_table or cuN.output_table begin."""
        return _look_up(self._regions, name, "region")

    def mode(self, signed: bool = False) -> int:
        """The value of MODE that the configuration asks for."""
        return _native.mode(self.hardware._config, bool(signed))

    def read(self, place: int | str) -> int:
        address, shift, width = _field(place)
        word = self._model.transfer(address, None, 0)
        if word is None:
            raise BusError(f"the PE refuses to read {address:#x}{self._doing()}")
        return word >> shift & (1 << width) - 1

    def write(self, place: int | str, value: int, strobes: int = _ALL_STROBES) -> None:
        """Writes a whole word. For a field, the register's other fields are written as zero."""
        address, shift, width = _field(place)
        word = _unsigned(value, width, str(place)) << shift
        if self._model.transfer(address, word, _unsigned(strobes, 4, "strobes")) is None:
            raise BusError(f"the PE refuses to write {word:#x} to {address:#x}{self._doing()}")

    def _doing(self) -> str:
        return " while a job runs" if self.busy else ""

    def read_bytes(self, address: int, count: int) -> bytes:
        skipped = address % 4
        words = range(address - skipped, address + _unsigned(count, 32, "count"), 4)
        data = b"".join(self.read(word).to_bytes(4, "little") for word in words)
        return data[skipped:skipped + count]

    def write_bytes(self, address: int, data: bytes) -> None:
        skipped = address % 4
        padded = bytes(skipped) + memoryview(data).tobytes()
        for at in range(0, len(padded), 4):
            word = padded[at:at + 4]
            strobes = (1 << len(word)) - (1 << (skipped if at == 0 else 0))
            self.write(address - skipped + at, int.from_bytes(word, "little"), strobes)

    def check_read(self, place: int | str, data: int | None) -> None:
        """Holds what your PE has read, or None if it refused, against the model.

        Its timing may differ: the model's job goes on when an answer shows that yours has.
        """
        actual = None if data is None else _unsigned(data, 32, "data")
        address = _word_at(place)
        expected = self._model.judge(address, None, 0, actual)
        if expected != actual:
            texts = ["a refusal" if word is None else f"{word:#010x}"
                     for word in (expected, actual)]
            raise MismatchError(f"read {address:#x}: the model gives {texts[0]}, the PE {texts[1]}")

    def check_write(self, place: int | str, value: int, strobes: int = _ALL_STROBES,
                    refused: bool = False) -> None:
        """The same for a write, which the model carries out too."""
        address = _word_at(place)
        expected = self._model.judge(address, _unsigned(value, 32, "value"),
                                     _unsigned(strobes, 4, "strobes"), None if refused else 0)
        if (expected is None) != bool(refused):
            raise MismatchError(f"write {value:#x} to {address:#x}: only the "
                                f"{'PE' if refused else 'model'} refuses it")

    def step(self, cycles: int = 1) -> None:
        for left in range(_unsigned(cycles, 63, "cycles"), 0, -_CYCLES_AT_ONCE):
            self._model.step(min(left, _CYCLES_AT_ONCE))

    def wait(self) -> int:
        """Runs the job to its end, and returns the cycles that took."""
        start = self.cycle
        while self.busy:
            self._model.finish_job(_CYCLES_AT_ONCE)
        return self.cycle - start

    def reset(self) -> None:
        """Zeroes the registers and counters, in two cycles. The memories keep their content."""
        self._model.reset()

    @property
    def cycle(self) -> int:
        return self._model.state()[0]

    @property
    def busy(self) -> bool:
        return self._model.state()[1]

    @property
    def irq(self) -> bool:
        return self._model.state()[2]

    def counters(self) -> dict[str, int]:
        return {name: int.from_bytes(self.read_bytes(offset, 8), "little")
                for name, offset in _native.counter_offsets().items()}
