"""The compiler's own choice of each layer's settings."""
import shlex

import numpy as np

from network_bench import NetworkBench, node

DESIGN = ("--mapper", "dense", "--set", "inputs.loop=inner", "--set", "inputs.skip_zeros=true",
          "--set", "weights.encoding=split", "--calibrate", "calibration.npy")


class Tolerance(NetworkBench):
    def setUp(self):
        """Two layers of equal size, of which the output hardly depends on one."""
        super().setUp()
        self.save([node("MatMul", "x v", "it's"), node("MatMul", "x w", "quiet[0]"),
                   node("Add", "it's quiet[0]", "y")], {"x": [1, 48]}, "y",
                  v=self.normal(48, 32), w=self.normal(48, 32) / 20)
        np.save(self.path("calibration.npy"), self.normal(32, 48))
        self.inputs = {"x": self.normal(16, 48)}

    def test_the_error_is_spent_where_it_buys_most(self):
        self.outputs(self.inputs, *DESIGN)
        whole = self.figures["energy_pj"]
        self.outputs(self.inputs, *DESIGN, "--tolerance", "0.1")
        self.assertTrue(self.report["tolerance"]["met"])
        self.assertTrue(0.06 < self.figures["float_error"] < 0.115, self.figures["float_error"])
        self.assertLess(self.figures["energy_pj"], 0.4 * whole)
        energy = self.by_layer("energy_pj")
        self.assertLess(energy["quiet[0]"], 0.5 * energy["it's"])

    def test_the_printed_settings_give_the_same_run_whatever_the_jobs(self):
        flags = (*DESIGN, "--set", "quantizer=tuned")
        out = self.outputs(self.inputs, *flags, "--tolerance", "0.1")
        figures = self.figures
        summary = self.run_with_two_jobs("m.onnx", "b", *flags, "--tolerance", "0.1")
        self.assertEqual(self.path("b/report.json").read_bytes(),
                         self.path("out/report.json").read_bytes())
        printed = shlex.split(summary.split("use:")[1].split("\n\n")[0].replace("\\\n", ""))
        np.testing.assert_equal(self.outputs(self.inputs, *flags, *printed), out)
        self.assertEqual(self.figures, figures)

    def test_confident_judged_samples_do_not_hide_the_error_of_probabilities(self):
        w = self.normal(48, 32)
        self.save([node("MatMul", "x w", "scores"), node("Softmax", "scores", "y")], {"x": [1, 48]},
                  "y", w=w)
        calibration = self.normal(32, 48)
        calibration[3::4] = w.T[:8]
        np.save(self.path("calibration.npy"), calibration)
        self.outputs({"x": self.normal(200, 48)}, *DESIGN, "--tolerance", "0.1")
        self.assertLess(self.figures["float_error"], 0.13)
        self.assertTrue(self.report["tolerance"]["layers"])

    def test_a_setting_of_the_user_stays(self):
        self.outputs(self.inputs, *DESIGN, "--tolerance", "0.1", "--layer", "q*:weights.bits=7")
        self.assertEqual(self.by_layer("weight_bits")["quiet[0]"], 7)

    def test_a_layer_goes_to_the_host_only_if_it_must(self):
        self.outputs(self.inputs, *DESIGN, "--tolerance", "0.003")
        self.assertEqual(self.report["tolerance"]["layers"][0], "it's:place=host")
        self.assertLess(self.figures["float_error"], 0.0035)

    def test_it_says_how_near_it_came(self):
        self.outputs(self.inputs, *DESIGN, "--tolerance", "0.00001")
        nearest = self.report["tolerance"]["held_back_error"]
        self.assertIn(f"cannot be met; the nearest is an error of {nearest:.3g}", self.messages)
        self.assertFalse(self.report["tolerance"]["met"])
        self.assertGreater(self.figures["macs"], 0)

    def test_it_needs_samples(self):
        self.assertIn("give --calibrate", self.refusal("compile", "m.onnx", "--tolerance", "0.1"))
