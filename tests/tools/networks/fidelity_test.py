"""How far each output is from the float model, and which layers cause that."""
import numpy as np

from network_bench import NetworkBench, node


def relative_error(actual, expected):
    return np.linalg.norm(actual - expected) / np.linalg.norm(expected)


class Fidelity(NetworkBench):
    def setUp(self):
        super().setUp()
        self.a, self.b, self.c = self.normal(16, 12), self.normal(12, 12), self.normal(12, 5)
        self.save([node("MatMul", "x a", "first"), node("MatMul", "first b", "second"),
                   node("MatMul", "second c", "third")], {"x": [1, 16]}, "first third",
                  a=self.a, b=self.b, c=self.c)
        self.x = self.normal(12, 16)

    def test_each_output_has_its_own_error(self):
        out = self.outputs({"x": self.x})
        first = self.x @ self.a
        expected = [relative_error(out["first"], first),
                    relative_error(out["third"], first @ self.b @ self.c)]
        errors = [output["float_error"] for output in self.report["outputs"]]
        np.testing.assert_allclose(errors, expected, rtol=1e-3)
        self.assertEqual(self.figures["float_error"], max(errors))
        self.assertNotIn("warning", self.messages)
        summary = self.run_with_two_jobs("m.onnx", "b")
        self.assertIn(f"{100 * max(errors):.3g}% against the float model", summary)
        self.assertEqual(self.path("b/report.json").read_bytes(),
                         self.path("out/report.json").read_bytes())

    def test_the_warning_names_the_layer_that_is_to_blame(self):
        for layer in ("first", "second", "third"):
            self.outputs({"x": self.x}, "--layer", f"{layer}:weights.bits=2")
            self.assertEqual([source["layer"] for source in self.figures["error_sources"]], [layer])
            self.assertRegex(self.messages, f"warning: output .* cause the most in '{layer}'")

    def test_errors_of_the_hardware_are_not_blamed_on_rounding(self):
        self.outputs({"x": self.x}, "--set", "adc.bits=1")
        self.assertEqual(self.figures["error_sources"][0]["cause"], "hardware")
        self.assertIn("mostly by clipping or device errors", self.messages)

    def test_a_small_error_that_a_logarithm_magnifies_is_found(self):
        spread = np.diag(10.0 ** np.arange(-4, 2)).astype(np.float32)
        self.save([node("MatMul", "x spread", "bands"), node("Pow", "bands two", "power"),
                   node("MatMul", "power pick", "mel"), node("Add", "mel floor", "raised"),
                   node("Log", "raised", "y")], {"x": [1, 6]}, "y", spread=spread,
                  two=np.float32(2), pick=np.eye(6, dtype=np.float32), floor=np.float32(1e-12))
        x = 1 + np.abs(self.normal(8, 6)) / 4
        self.outputs({"x": x})
        self.assertEqual(self.figures["error_sources"][0]["layer"], "mel")
        self.outputs({"x": x}, "--layer", "mel:place=host")
        self.assertLess(self.figures["float_error"], 0.01)

    def test_loud_and_quiet_samples_set_their_own_ranges(self):
        self.x[0] *= 100
        exact = (self.x @ self.a)[1:]
        self.assert_near(self.outputs({"x": self.x})["first"][1:], exact)
        self.assertIn("each sample sets its own ranges", self.messages)
        fixed = self.outputs({"x": self.x}, "--set", "inputs.ranges=calibrated")["first"][1:]
        self.assertGreater(relative_error(fixed, exact), 0.2)

    def test_products_of_two_activations_stay_on_the_host_and_are_counted(self):
        self.save([node("MatMul", "x w", "q"), node("Transpose", "q", "k", perm=[0, 2, 1]),
                   node("MatMul", "q k", "y")], {"x": [1, 3, 16]}, "y", w=self.a)
        self.outputs({"x": self.normal(2, 3, 16)})
        on_pes, on_host = 2 * 3 * 16 * 12, 2 * 3 * 12 * 3
        self.assertEqual((self.figures["macs"], self.figures["host"]["activation_macs"]),
                         (on_pes, on_host))
        self.assertAlmostEqual(self.figures["activation_mac_share"], on_host / (on_pes + on_host))
