import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path


def test_the_example_mapper_is_compared_with_the_papers(source, capsys):
    runpy.run_path(str(source / "examples/python/own_mapper.py"))
    lines = re.findall(r"^(\S+): (\d+) OUs, .* 0 mismatches$", capsys.readouterr().out, re.M)
    assert [name for name, _ in lines] == ["paper", "python.fewest_new_columns"]


def test_the_manual_runs_and_prints_what_it_shows(source, capsys):
    page = (source / "docs/python.md").read_text()

    def blocks(kind):
        return "".join(re.findall(rf"^```{kind}\n(.*?)^```$", page, re.M | re.S))

    exec(blocks("python"), {})
    assert capsys.readouterr().out == blocks("output") != ""


def test_a_wheel_installs_and_runs_by_itself(source):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(*words):
        return subprocess.run(words, env=environment, check=True, stdout=subprocess.PIPE,
                              text=True).stdout

    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", ".", source)
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    run("venv/bin/python", "-m", "pip", "install", "--no-index", *Path().glob("*.whl"))
    printed = run("venv/bin/python", "-c", """
import bitfold, numpy, sys
assert bitfold.__file__.startswith(sys.prefix) and not {"torch", "pandas"} & set(sys.modules)
result = bitfold.run(bitfold.EXAMPLE_MODEL, numpy.ones((1, 1, 28, 28), "f"), mapper="dense")
print("bitfold", bitfold.__version__, result.report["run"]["mismatches"])""")
    assert printed.split() == [*run("venv/bin/bitfold", "--version").split(), "0"]
    assert list(Path("venv").glob("**/bitfold/py.typed"))
    shutil.rmtree("venv")
