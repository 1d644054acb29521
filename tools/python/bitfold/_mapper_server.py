"""Calls Python mappers for the program, whose end is sw/map/python_mapper.cpp."""

import contextlib
import functools
import re
import socket
import tempfile

import numpy as np

from ._errors import MapperError
from ._hardware import Hardware
from ._ous import Mapper, checked_message

# A socket's whole path has 107 bytes at most.
_LONGEST_NAME = 36
_LONGEST_TEMPORARY_FOLDER = 40


@functools.lru_cache(maxsize=64)
def _hardware_of(assignments: tuple[str, ...]) -> Hardware:
    return Hardware(settings=dict(text.split("=") for text in assignments))


class MapperServer:
    """Has a socket for each function. The caller's own thread answers, so a debugger works."""

    def __init__(self, cleanup: contextlib.ExitStack) -> None:
        self._cleanup = cleanup
        self._names: dict[str, Mapper] = {}
        self.listeners: dict[socket.socket, Mapper] = {}
        self.folder = ""
        self.faults: dict[str, MapperError] = {}  #: By their message.

    def name_of(self, function: Mapper) -> str:
        """Its value for the key `mapper`."""
        for name, known in self._names.items():
            if known is function:
                return name
        named = getattr(function, "func", function)  # That of a functools.partial.
        own = getattr(named, "__name__", type(named).__name__).strip("<>")
        name = stem = "python." + re.sub("[^A-Za-z0-9_]", "_", own or "mapper")[:_LONGEST_NAME]
        number = 1
        while name in self._names:
            number += 1
            name = f"{stem}_{number}"
        self._names[name] = function
        self.listeners[self._listen(name)] = function
        return name

    def _listen(self, name: str) -> socket.socket:
        if not self.folder:
            short = len(tempfile.gettempdirb()) <= _LONGEST_TEMPORARY_FOLDER
            self.folder = self._cleanup.enter_context(
                tempfile.TemporaryDirectory(prefix="bitfold-", dir=None if short else "/tmp"))
        listener = self._cleanup.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(f"{self.folder}/{name}")
        listener.listen(socket.SOMAXCONN)
        return listener

    def answer(self, listener: socket.socket) -> None:
        with listener.accept()[0] as connection:
            connection.settimeout(None)
            with connection.makefile("rb") as request:
                head, cells = request.readline().decode().split(), request.read()
            if len(head) < 2 or len(cells) != int(head[0]) * int(head[1]):
                return  # The process that asked has died, which the program reports.
            plane = np.frombuffer(cells, np.uint8).reshape(int(head[0]), -1)
            hardware = _hardware_of(tuple(head[2:]))
            ous = self.listeners[listener](plane.copy(), hardware)
            try:
                answer = b"+" + checked_message(plane, ous, hardware)
            except MapperError as fault:
                self.faults[str(fault)] = fault
                answer = b"-" + str(fault).encode()
            with contextlib.suppress(ConnectionError):
                connection.sendall(answer, socket.MSG_NOSIGNAL)
