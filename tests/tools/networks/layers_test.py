"""Settings for single layers."""
import numpy as np

from network_bench import ON_HOST, NetworkBench, node


class LayerSettings(NetworkBench):
    def setUp(self):
        super().setUp()
        self.v, self.w = self.normal(20, 16), self.normal(16, 8)
        self.save([node("MatMul", "x v", "body;a:0"), node("MatMul", "body;a:0 w", "head[1]")],
                  {"x": [1, 20]}, "head[1]", v=self.v, w=self.w)
        self.inputs = {"x": self.normal(6, 20)}

    def listed(self, key, *flags):
        self.outputs(self.inputs, *flags)
        return list(self.by_layer(key).values())

    def test_fewer_bits_take_fewer_planes_and_less_energy(self):
        dense = ("--mapper", "dense")
        whole = self.listed("ou_count", *dense)
        energy = self.by_layer("energy_pj")
        self.assertEqual(self.listed("ou_count", *dense, "--layer", "body*:weights.bits=4"),
                         [whole[0] // 2, whole[1]])
        self.assertLess(self.by_layer("energy_pj")["body;a:0"], 0.6 * energy["body;a:0"])
        self.assertEqual(self.figures["mismatches"], 0)

    def test_a_rule_for_all_gives_what_the_key_gives(self):
        for key in ("weights.bits=3", "inputs.bits=4", "sparsity=0.5"):
            np.testing.assert_equal(self.outputs(self.inputs, "--set", key),
                                    self.outputs(self.inputs, "--layer", "*:" + key))

    def test_the_chip_is_built_for_the_widest_layer(self):
        flags = ("--set", "weights.bits=4", "--layer", "head[1]:weights.bits=7")
        self.assertEqual(self.listed("weight_bits", *flags), [4, 7])
        self.assertEqual(self.report["config"]["weights"]["bits"], 7)
        self.succeed("compile", "m.onnx", *flags, "--out", "image")
        self.outputs(self.inputs, *flags, model="image")
        self.assertEqual(list(self.by_layer("weight_bits").values()), [4, 7])
        self.assertIn("compile again",
                      self.refused(self.inputs, "--layer", "b*:sparsity=0.5", model="image"))

    def test_the_later_rule_wins_and_flags_come_after_files(self):
        self.path("a.yaml").write_text('layers:\n  - "*:mapper=paper"\n  - body;a:0:sparsity=1\n')
        self.assertEqual(self.listed("mapper", "--arch", "a.yaml", "--layer", "h*:mapper=dense"),
                         ["paper", "dense"])
        self.assertEqual(self.by_layer("ou_count")["body;a:0"], 0)

    def test_a_layer_on_the_host_is_neither_pruned_nor_rounded(self):
        out = self.outputs(self.inputs, *ON_HOST, "--sparsity", "0.5")
        self.assert_near(out["head[1]"], self.inputs["x"] @ self.v @ self.w, 1e-5)
        self.assertEqual((self.figures["macs"], self.figures["host"]["weight_macs"]),
                         (0, 6 * (20 * 16 + 16 * 8)))

    def test_sweeps_vary_them(self):
        self.outputs(self.inputs, "--layer", "b*:weights.bits=3", "--layer", "h*:place=host")
        self.path("s.yaml").write_text(
            'model: m.onnx\ninput: in.npz\ngrid:\n  "b*:weights.bits": [8, 3]\n'
            '  layers: [none, "h*:place=host", "ghost:place=host"]\n')
        self.call("sweep", "s.yaml", "--out", "swept")
        rows = self.rows("swept/results.csv")
        self.assertEqual([row["error"] == "" for row in rows], [True, True, False] * 2)
        self.assertIn("'ghost' matches no layer", rows[2]["error"])
        self.assertEqual(float(rows[4]["float_error"]), self.figures["float_error"])
        self.assertEqual(len({row["energy_pj"] for row in rows if not row["error"]}), 4)

    def test_refusals(self):
        for rule, cause in {
                "conv*:sparsity=0.5": "matches no layer; the layers are 'body;a:0', 'head[1]'",
                "*:adc.bits=4": "'adc.bits' cannot be set for a layer",
                "*:place=moon": "'moon' is not one of pe, host",
                "sparsity=0.5": "is not GLOB:KEY=VALUE"}.items():
            message = self.refused(self.inputs, "--layer", rule)
            self.assertIn("--layer " + rule, message)
            self.assertIn(cause, message)
        self.path("a.yaml").write_text("seed: 1\nlayers: [ghost:place=host]\n")
        self.assertIn("a.yaml:2: 'ghost' matches no layer",
                      self.refused(self.inputs, "--arch", "a.yaml"))
