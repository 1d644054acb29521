"""Turns what the program writes to standard error into progress, notes, warnings and an error."""

import inspect
import sys
import warnings
from collections.abc import Callable

from ._errors import BitfoldWarning

_CLEAR_LINE = b"\r\033[K"
_ERROR = "bitfold: error: "
_WARNING = "warning: "
_NOTE = "note: "


def can_redraw() -> bool:
    """Whether a line of progress can be drawn over: on a terminal, and in a notebook."""
    stream = sys.stderr
    return stream is not None and (type(stream).__module__.startswith("ipykernel")
                                   or getattr(stream, "isatty", bool)())


def _warn_caller(text: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, BitfoldWarning, stacklevel=level)


class Messages:
    def __init__(self, quiet: bool, rename: Callable[[str], str]) -> None:
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.error: list[str] = []  #: Its lines.
        self.last_line = ""
        self._quiet = quiet
        self._rename = rename
        self._pending = b""
        self._status_width = 0

    def feed(self, data: bytes) -> None:
        *lines, rest = (self._pending + data).split(b"\n")
        for line in lines:
            self._take(self._text(line))
        _, clear, status = rest.rpartition(_CLEAR_LINE)
        self._pending = clear + status
        if clear and not self._text(status).startswith((_ERROR, _WARNING, _NOTE)):
            self.show_status(self._text(status))

    def show_status(self, text: str) -> None:
        # Notebooks know the carriage return, but not how to erase a line.
        if text or self._status_width:
            self._write("\r" + text.ljust(self._status_width) + ("" if text else "\r"))
        self._status_width = len(text)

    def _text(self, line: bytes) -> str:
        return self._rename(line.rpartition(_CLEAR_LINE)[2].decode(errors="replace"))

    def _take(self, line: str) -> None:
        self.show_status("")
        self.last_line = line
        if line.startswith(_WARNING):
            self.warnings.append(line.removeprefix(_WARNING))
            _warn_caller(self.warnings[-1])
        elif line.startswith(_ERROR) or self.error:
            self.error.append(line.removeprefix(_ERROR))
        else:
            if line.startswith(_NOTE):
                self.notes.append(line.removeprefix(_NOTE))
            self._write(line + "\n")

    def _write(self, text: str) -> None:
        if not self._quiet and sys.stderr is not None:
            sys.stderr.write(text)
            sys.stderr.flush()
