"""Writes a model and its samples, runs them, and reads every output."""
import json
import subprocess

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from bench import PROGRAM, Bench

FLOAT, INT64, BOOL = TensorProto.FLOAT, TensorProto.INT64, TensorProto.BOOL
ON_HOST = ("--layer", "*:place=host")


def node(op, inputs, outputs, **attributes):
    """Named as its first output. A dash leaves a value out."""
    inputs, outputs = ([name.strip("-") for name in names.split()] for names in (inputs, outputs))
    return helper.make_node(op, inputs, outputs, name=next(filter(None, outputs)), **attributes)


def graph(nodes, inputs, outputs, **constants):
    """`inputs` gives each name a shape, or a type and a shape. `outputs` is a text of names."""
    forms = [form if isinstance(form, tuple) else (FLOAT, form) for form in inputs.values()]
    ports = [helper.make_tensor_value_info(name, *form) for name, form in zip(inputs, forms)]
    results = [helper.make_empty_tensor_value_info(name) for name in outputs.split()]
    stored = [numpy_helper.from_array(np.asarray(value), name) for name, value in constants.items()]
    return helper.make_graph(nodes, "g", ports, results, stored)


class NetworkBench(Bench):
    def setUp(self):
        super().setUp()
        self.random = np.random.default_rng(1)

    def normal(self, *shape):
        return self.random.standard_normal(shape).astype(np.float32)

    def save(self, *parts, **constants):
        model = helper.make_model(graph(*parts, **constants),
                                  opset_imports=[helper.make_opsetid("", 17)])
        self.path("m.onnx").write_bytes(model.SerializeToString())

    def words(self, inputs, flags, labels=None, model="m.onnx"):
        np.savez(self.path("in.npz"), **inputs)
        if labels is not None:
            np.save(self.path("labels.npy"), labels)
            flags = (*flags, "--labels", "labels.npy")
        return ("run", model, "--input", "in.npz", *flags)

    def outputs(self, inputs, *flags, **more):
        """Also sets `report`, `figures` (its part `run`) and `messages`."""
        self.messages = self.succeed(*self.words(inputs, flags, **more), "--out", "out")
        self.report = json.loads(self.path("out/report.json").read_text(encoding="utf-8"))
        self.figures = self.report["run"]
        return dict(np.load(self.path("out/outputs.npz")))

    def run_with_two_jobs(self, model, out, *flags):
        """On the samples of the last run. Gives the summary."""
        words = [PROGRAM, "run", model, "--input", "in.npz", "--jobs", "2", "--out", out, *flags]
        return subprocess.check_output(words, cwd=self.folder, text=True, stderr=subprocess.DEVNULL)

    def refused(self, inputs, *flags, **more):
        return self.refusal(*self.words(inputs, flags, **more))

    def by_layer(self, key):
        return {layer["name"]: layer[key] for layer in self.report["layers"]}

    def assert_near(self, actual, expected, tolerance=0.03):
        self.assertEqual(actual.shape, np.shape(expected))
        self.assertLessEqual(np.linalg.norm(actual - expected),
                             tolerance * np.linalg.norm(expected))
