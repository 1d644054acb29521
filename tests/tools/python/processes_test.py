import contextlib
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import bitfold

# Many minutes of work, in two worker processes.
ENDLESS = """
import numpy as np, bitfold
def endless(rows=126, cols=128, vectors=100_000):
    bitfold.run(np.full((rows, cols), 85), np.ones((vectors, rows), np.int8), mapper="dense",
                level="cycle", jobs=2)
"""


def running_here():
    """The numbers of the program's processes that work in this test's folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if (process / "cwd").readlink() == Path.cwd() and \
                    (process / "exe").readlink().name == "bitfold":
                found.append(int(process.name))
    return found


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def simulating(script, **options):
    with subprocess.Popen([sys.executable, "-c", ENDLESS + script], start_new_session=True,
                          stdout=subprocess.PIPE, env={**os.environ, "TMPDIR": str(Path.cwd())},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                          **options) as python:
        try:
            wait_until(lambda: len(running_here()) == 3)
            yield python
        finally:
            python.kill()


def test_twenty_architectures_run_four_at_a_time(product):
    def simulate(number):
        settings = {"ou.height": 3 + number % 5, "ou.width": 4 + number // 5}
        return bitfold.run(*product, arch=["paper", "bitfold"][number % 2], settings=settings)

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(simulate, range(20)))
    for number, result in enumerate(results):
        np.testing.assert_array_equal(*result.outputs.values(), product[1].astype(int) @ product[0])
        assert result.report["config"]["ou"]["height"] == 3 + number % 5
    assert len({result.report["run"]["energy_pj"] for result in results}) == 20
    assert results[13].report == simulate(13).report


@pytest.mark.parametrize("send, call", [
    (os.kill, "endless()"),
    (os.killpg, "endless()"),
    (os.killpg, "with ThreadPoolExecutor() as pool: pool.submit(endless).result()")])
def test_ctrl_c_leaves_no_process_and_a_working_interpreter(send, call):
    script = f"""
from concurrent.futures import ThreadPoolExecutor
try:
    {call}
except KeyboardInterrupt:
    print(*bitfold.run([[2]], [[3]]).outputs.values())
"""
    with simulating(script) as python:
        send(python.pid, signal.SIGINT)
        assert python.communicate(timeout=60)[0] == b"[[6]]\n"
    assert not running_here()
    assert not list(Path().glob("bitfold-*"))


def test_no_simulation_outlives_a_killed_interpreter():
    with simulating("endless()") as python:
        python.kill()
    wait_until(lambda: not running_here())


def test_the_interpreter_outlives_a_killed_simulation():
    script = "try: endless()\nexcept bitfold.BitfoldError as error: print(error)"
    with simulating(script) as python:
        os.kill(running_here()[0], signal.SIGKILL)
        assert b"ended by a signal: Killed" in python.communicate(timeout=60)[0]


@pytest.mark.parametrize("open_channel, start", [(os.openpty, b"\r"), (os.pipe, b"")])
def test_long_work_shows_progress(open_channel, start):
    ours, theirs = open_channel()
    script = "endless(rows=1, cols=1, vectors=5_000_000)"
    with simulating(script, stderr=theirs), open(ours, "rb", buffering=0) as channel:
        os.close(theirs)
        shown = b""
        while b"simulating samples: " not in shown:
            assert (more := channel.read(1000))
            shown += more
    assert start + b"simulating samples: " in shown
    assert b"\033" not in shown
