import re
import runpy
import sys

import numpy as np
import onnx
import pytest
from onnx import TensorProto, helper, numpy_helper

import bitfold


def test_the_example_generates_tokens_and_prices_them(source, capsys, monkeypatch):
    """The model gives three times a token, plus one, modulo 11."""
    table = np.eye(11, dtype=np.float32)
    constants = {"table": table, "w": table[(3 * np.arange(11) + 1) % 11]}
    graph = helper.make_graph(
        [helper.make_node("Gather", ["table", "tokens"], ["x"]),
         helper.make_node("MatMul", ["x", "w"], ["scores"])], "g",
        [helper.make_tensor_value_info("tokens", TensorProto.INT64, [1, 3])],
        [helper.make_tensor_value_info("scores", TensorProto.FLOAT, None)],
        [numpy_helper.from_array(value, name) for name, value in constants.items()])
    onnx.save(helper.make_model(graph), "m.onnx")
    monkeypatch.setattr(sys, "argv", ["generate_tokens.py", "m.onnx", "--count", "5"])
    runpy.run_path(str(source / "examples/python/generate_tokens.py"))
    printed = capsys.readouterr().out
    assert printed.startswith("Tokens: 1 4 2 7 0 1\n")
    one_run = bitfold.run("m.onnx", np.array([[1, 4, 2]])).report["run"]["total_energy_pj"]
    assert float(re.search(r"a token: (\S+) uJ", printed)[1]) == pytest.approx(one_run / 1e6, 0.02)
