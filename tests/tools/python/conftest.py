import gzip
import json
import os
import subprocess
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Each test works in a folder of its own, and the package must clear up its temporary one."""
    scratch = tmp_path / "temporary"
    scratch.mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield
    assert not list(scratch.glob("bitfold-*"))


@pytest.fixture(scope="session")
def source():
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def fashion():
    def read(name, header, count):
        with gzip.open(f"/usr/share/datasets/fashion-mnist/t10k-{name}-ubyte.gz") as file:
            return np.frombuffer(file.read(header + count), np.uint8, offset=header)

    pictures = read("images-idx3", 16, 12 * 784).reshape(-1, 1, 28, 28) / np.float32(255)
    return pictures, read("labels-idx1", 8, 12)


@pytest.fixture
def product():
    """Two tiles of weights, and their inputs."""
    random = np.random.default_rng(1)
    return (random.laplace(0, 9, (140, 20)).clip(-128, 127).astype(np.int8),
            random.integers(-128, 128, (5, 140), dtype=np.int8))


@pytest.fixture
def command_line():
    """Runs the build's own program, into the folder `cli`."""
    def run(*words):
        program = Path(os.environ["BITFOLD_BUILD_DIR"]) / "bitfold"
        done = subprocess.run([program, *map(str, words), "--out", "cli"], capture_output=True,
                              text=True)

        def lines(prefix):
            return [line.removeprefix(prefix) for line in done.stderr.splitlines()
                    if line.startswith(prefix)]

        report = Path("cli/report.json")
        return SimpleNamespace(
            status=done.returncode, summary=done.stdout, warnings=lines("warning: "),
            error="\n".join(lines("bitfold: error: ")),
            report=json.loads(report.read_text()) if report.exists() else None)

    return run
