"""Runs the program that the package carries.

SystemC builds one design a process, and a compiler that has begun cannot be interrupted. In a
process of its own, any work can be repeated, stopped or lost without harm to the interpreter.
"""

import contextlib
import errno
import os
import selectors
import signal
import subprocess
import time
import tty
from pathlib import Path
from typing import IO

from ._mapper_server import MapperServer
from ._messages import Messages

PROGRAM = Path(__file__).parent / "bin/bitfold"

#: A LeNet-5 that was trained on Fashion-MNIST. It takes floats of 0 to 1, as N x 1 x 28 x 28.
EXAMPLE_MODEL = Path(__file__).parent / "share/bitfold/example/lenet5.onnx"

_SECONDS_TO_END = 2.0
_POLL_SECONDS = 0.1  # A signal that reaches another thread does not interrupt a wait.


def _read(channel: int) -> bytes:
    try:
        return os.read(channel, 1 << 16)
    except OSError as error:
        if error.errno == errno.EIO:  # How a terminal says that its other end is closed.
            return b""
        raise


def _open_channel(as_terminal: bool) -> tuple[int, int]:
    """On a terminal, the program also names the steps whose length it does not know."""
    if as_terminal:
        with contextlib.suppress(OSError):
            ours, theirs = os.openpty()
            tty.setraw(theirs)
            return ours, theirs
    return os.pipe()


def _attend(process: "subprocess.Popen[bytes]", channel: int, messages: Messages,
            mappers: MapperServer) -> None:
    with selectors.PollSelector() as selector:
        selector.register(channel, selectors.EVENT_READ)
        for listener in mappers.listeners:
            selector.register(listener, selectors.EVENT_READ, listener)
        while True:
            # A fork in another thread may hold the channel open, so its end is not the only sign.
            ended = process.poll() is not None
            ready = selector.select(0 if ended else _POLL_SECONDS)
            if ended and not ready:
                return
            for key, _ in ready:
                if key.data is not None:
                    mappers.answer(key.data)
                elif data := _read(channel):
                    messages.feed(data)
                else:
                    return


def _stop(process: "subprocess.Popen[bytes]", channel: int) -> None:
    """Gives the program time to close a waveform. Its workers end with it."""
    try:
        process.terminate()
        deadline = time.monotonic() + _SECONDS_TO_END
        with selectors.PollSelector() as selector:
            selector.register(channel, selectors.EVENT_READ)
            while (left := deadline - time.monotonic()) > 0:
                if not selector.select(left) or not _read(channel):
                    break
    finally:
        process.kill()
        process.wait()


def run_program(words: list[str], stdout: IO[bytes], messages: Messages, mappers: MapperServer,
                as_terminal: bool) -> int:
    """Returns the exit status, which is minus the signal if one ended the program."""
    environment = {**os.environ, "BITFOLD_PARENT": str(os.getpid()),
                   "BITFOLD_PYTHON_MAPPERS": mappers.folder}
    ours, theirs = _open_channel(as_terminal)
    try:
        try:
            # It stays in our process group, so Ctrl-C also stops the runs of other threads.
            process = subprocess.Popen([PROGRAM, *words], stdin=subprocess.DEVNULL, stdout=stdout,
                                       stderr=theirs, env=environment)
        finally:
            os.close(theirs)
        try:
            _attend(process, ours, messages, mappers)
            status = process.wait()
        except BaseException:
            _stop(process, ours)
            raise
    finally:
        os.close(ours)
        messages.show_status("")
    if status == -signal.SIGINT:
        raise KeyboardInterrupt
    return status
