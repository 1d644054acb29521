import html
import warnings
from pathlib import Path

import numpy as np
import onnx
import pandas
import pytest
from onnx import TensorProto, helper, numpy_helper

import bitfold


def two_port_model():
    """The names are those that np.savez and np.load would trip over."""
    def port(name, size):
        return helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, size])

    weights = numpy_helper.from_array(np.linspace(-1, 1, 12, dtype="f").reshape(4, 3), "w")
    nodes = [helper.make_node("MatMul", ["file", "w"], ["a/y"], name="<b>&dense"),
             helper.make_node("Add", ["a/y", "b"], ["a/y.npy"])]
    return helper.make_model(helper.make_graph(
        nodes, "g", [port("file", 4), port("b", 3)], [port("a/y", 3), port("a/y.npy", 3)],
        [weights]), opset_imports=[helper.make_opsetid("", 13)])


def test_arrays_give_what_the_command_line_gives_for_files(fashion, command_line):
    np.save("inputs.npy", fashion[0])
    np.save("labels.npy", fashion[1])
    expected = command_line(
        "run", bitfold.EXAMPLE_MODEL, "--input=inputs.npy", "--labels=labels.npy", "--count=4",
        "--arch=bitfold", "--set=adc.bits=2", "--set=inputs.skip_zeros=true", "--effort=0",
        "--layer=*:weights.bits=4", "--mean=0.1")
    with pytest.warns(bitfold.BitfoldWarning) as caught:
        result = bitfold.run(
            bitfold.EXAMPLE_MODEL, *fashion, "bitfold",
            {"adc": {"bits": 2}, "inputs.skip_zeros": True, "layers": ["*:weights.bits=4"]},
            count=4, effort=0, mean=[0.1])
    assert result.report == expected.report
    assert result.summary == expected.summary
    assert result.html == Path("cli/report.html").read_text()
    assert [str(w.message) for w in caught] == result.warnings == expected.warnings
    assert caught[0].filename == __file__
    np.testing.assert_equal(result.outputs, dict(np.load("cli/outputs.npz")))
    assert len(result.layers.to_pandas()) == 5


def test_a_matrix_gives_its_exact_product_however_its_arrays_are_laid_out(product):
    weights, inputs = product
    expected = inputs.astype(int) @ weights
    for form in (inputs.tolist(), np.asfortranarray(inputs), inputs.astype(">i4"),
                 np.repeat(inputs, 2, axis=1)[:, ::2], pandas.DataFrame(inputs)):
        [output] = bitfold.run(weights, form).outputs.values()
        np.testing.assert_array_equal(output, expected)


def test_a_model_in_memory_takes_and_gives_arrays_by_name():
    inputs = {"b": np.full((2, 3), 5, "f"), "file": np.arange(8, dtype="f").reshape(2, 4)}
    result = bitfold.run(two_port_model(), inputs)
    exact = inputs["file"] @ np.linspace(-1, 1, 12).reshape(4, 3)
    np.testing.assert_allclose(result.outputs["a/y"], exact, atol=0.1)
    np.testing.assert_allclose(result.outputs["a/y.npy"], exact + 5, atol=0.1)
    assert list(bitfold.run(two_port_model(), inputs, output=["a/y"]).outputs) == ["a/y"]
    assert html.escape(result.html) in result._repr_html_()
    assert "&lt;b&gt;&amp;dense" in result.layers._repr_html_()


def test_out_keeps_the_files_and_flags_reach_the_program(product):
    result = bitfold.run(*product, out=Path("kept"), vcd="wave.vcd", vcd_signals=["host", "bus"],
                         level="cycle", verify=False, count=1)
    assert result.report["run"]["mismatches"] is None
    assert "cycle level" in result.summary
    assert Path("kept/report.html").read_text() == result.html
    assert "$scope module bus" in Path("wave.vcd").read_text()


@pytest.mark.parametrize("change, words", [
    ({"settings": {"adc.bitz": 2}}, ["--set=adc.bitz=2"]),
    ({"settings": {"nothing*:sparsity": 0.5}}, ["--layer=nothing*:sparsity=0.5"]),
    ({"arch": "papr"}, ["--arch=papr"]),
    ({"count": 0}, ["--count=0"]),
    ({"levle": "tlm"}, ["--levle=tlm"]),
    ({"labels": [1, 2]}, ["--labels=labels.npy"]),
    ({"inputs": np.zeros((2, 3), np.int8)}, []),
    ({"inputs": np.array([["a"]])}, []),
    ({"inputs": np.full((1, 140), 1000)}, []),
])
def test_bad_input_raises_the_message_of_the_command_line(product, command_line, change, words):
    arguments = {"inputs": product[1], **change}
    np.save("matrix.npy", product[0])
    np.save("inputs.npy", arguments["inputs"])
    np.save("labels.npy", [1, 2])
    expected = command_line("run", "matrix.npy", "--input=inputs.npy", *words)
    with pytest.raises(bitfold.InputError) as raised:
        bitfold.run(product[0], **arguments)
    assert (expected.status, expected.error) == (2, str(raised.value))


@pytest.mark.parametrize("change, message", [
    ({"model": None}, "model: expected a path"),
    ({"model": "-missing.onnx"}, "-missing.onnx: "),
    ({"model": "a\0b"}, "zero byte"),
    ({"model": b"not a model"}, "model.onnx: "),
    ({"model": onnx.ModelProto()}, "model.onnx: "),
    ({"inputs": None}, "--input is missing"),
    ({"inputs": ""}, "--input is empty"),
    ({"inputs": object()}, "inputs: expected a path or an array"),
    ({"inputs": np.ma.masked_less([[1, -1]], 0)}, "inputs: has masked values"),
    ({"count": True}, "argument for option '--count' is missing"),
    ({"settings": ["adc.bits=2"]}, "settings: expected a dict"),
])
def test_what_only_python_can_get_wrong_is_an_input_error_too(product, change, message):
    with pytest.raises(bitfold.InputError, match=message):
        bitfold.run(**{"model": product[0], "inputs": product[1], **change})


def test_compare_and_chips_give_the_reports_and_tables_of_their_commands(product, command_line):
    np.save("matrix.npy", product[0])
    np.save("inputs.npy", product[1])
    for function, arguments, words in (
            (bitfold.compare, {}, []),
            (bitfold.chips, {"chips": 3, "settings": {"devices.stuck_on": 0.01}},
             ["--chips=3", "--set=devices.stuck_on=0.01"])):
        expected = command_line(function.__name__, "matrix.npy", "--input=inputs.npy", *words)
        result = function(*product, **arguments)
        assert result.report == expected.report
        numbers = pandas.read_csv("cli/results.csv").dropna(axis=1).select_dtypes("number")
        pandas.testing.assert_frame_equal(result.to_pandas()[numbers.columns], numbers)


def test_a_sweep_has_a_row_for_each_point_and_keeps_what_it_has_run(product):
    Path("my chip.yaml").write_text("ou: {height: 3}\n")
    grid = {"arch": ["paper", "my chip.yaml"], "ou": {"width": np.array([4, 0])}}
    with pytest.warns(bitfold.BitfoldWarning, match="point [24]: .*ou.width"):
        first, again = (bitfold.sweep(*product, grid=grid, count=2, out="out") for _ in range(2))
    assert first.table.column("status") == ["ok", "invalid"] * 2
    assert first.table.column("samples") == [2, None] * 2
    alone = bitfold.run(*product, arch="my chip.yaml", settings={"ou.width": 4}, count=2)
    assert first.table[2]["energy_pj"] == alone.report["run"]["energy_pj"]
    assert again.notes[-1].startswith("0 of 4 points to run")
    with pytest.raises(bitfold.InputError, match="^sweep: unknown key 'sparsty'"):
        bitfold.sweep(*product, grid={"sparsty": [0]})


def test_a_sweep_takes_a_file(product):
    np.save("w.npy", product[0])
    np.save("x.npy", product[1])
    Path("grid.yaml").write_text("model: w.npy\ninput: x.npy\ngrid: {sparsity: [0, 0.5]}\n")
    table = bitfold.sweep("grid.yaml", settings={"mapper": "dense"}).table
    assert table.column("sparsity") == [0, 0.5]
    assert table.column("ou_count") == table.column("dense_ou_count")


def test_a_cluster_finds_a_sweeps_arrays_in_the_shared_folder(product, monkeypatch):
    Path("site").mkdir()
    for name, script in (("squeue", ""), ("scancel", ""), ("sbatch", """
            while [ "${1#--chdir=}" = "$1" ]; do shift; done; shift
            ls shared/*/inputs.npy >&2 && SLURM_ARRAY_TASK_ID=0 sh "$@" >&2 && echo 7""")):
        Path("site", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("site", name).chmod(0o700)
    monkeypatch.setenv("PATH", f"{Path.cwd()}/site:/usr/bin:/bin")
    grid = {"adc.bits": [3, 4]}
    table = bitfold.sweep(*product, grid=grid, executor="slurm", out="shared").table
    assert table == bitfold.sweep(*product, grid=grid).table
    assert not list(Path("shared").glob("*/inputs.npy"))


def test_hardware_that_is_not_exact_but_should_be_raises_with_the_result(product, monkeypatch):
    wrapper = Path("faulty").absolute()
    wrapper.write_text(f'#!/bin/sh\nunset BITFOLD_PARENT\n"{bitfold._program.PROGRAM}" "$@"\n'
                       'echo "bitfold: error: 3 values differ" >&2; exit 1\n')
    wrapper.chmod(0o700)
    monkeypatch.setattr(bitfold._program, "PROGRAM", wrapper)
    with pytest.raises(bitfold.CheckError, match="^3 values differ$") as raised:
        bitfold.run(*product)
    assert raised.value.result.report["run"]["samples"] == 5


def test_notes_go_to_standard_error_unless_the_call_is_quiet(product, capsys):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for quiet, shown in ((False, "note: inputs.npy has only 5 samples\n"), (True, "")):
            assert "only 5 samples" in bitfold.run(*product, count=9, quiet=quiet).notes[0]
            assert capsys.readouterr() == ("", shown)
