"""Several inputs and outputs, branches, loops, and sizes that depend on the data."""
import numpy as np

from network_bench import BOOL, INT64, ON_HOST, NetworkBench, graph, node


class SeveralPorts(NetworkBench):
    def setUp(self):
        super().setUp()
        self.v, self.w = self.normal(6, 4), self.normal(5, 3)
        self.save([node("MatMul", "x v", "y"), node("MatMul", "state w", "moved"),
                   node("Cast", "gain", "factor", to=1), node("Mul", "moved factor", "next/0")],
                  {"x": ["n", 6], "state": [2, "n", 5], "gain": (INT64, [])}, "y next/0",
                  v=self.v, w=self.w)
        self.x, self.state, self.gain = self.normal(7, 6), self.normal(7, 2, 1, 5), np.arange(7)
        self.stacked = {"x": self.x[:, None], "state": self.state, "gain": self.gain}

    def test_samples_on_a_new_first_axis(self):
        out = self.outputs(self.stacked)
        self.assert_near(out["y"], self.x[:, None] @ self.v)
        self.assert_near(out["next/0"], self.state @ self.w * self.gain[:, None, None, None])
        np.testing.assert_array_equal(np.load(self.path("out/outputs.npy")), out["y"][:, 0])
        self.assertEqual(self.figures["macs"], 7 * (6 * 4 + 2 * 5 * 3))
        self.assertEqual([output["name"] for output in self.report["outputs"]], ["y", "next/0"])

    def test_samples_on_the_batch_axis_and_one_number_for_all(self):
        out = self.outputs({"x": self.x, "state": self.state[:, :, 0].swapaxes(0, 1), "gain": 3})
        self.assert_near(out["y"], self.x @ self.v)
        self.assert_near(out["next/0"], self.state @ self.w * 3)

    def test_an_image_and_two_jobs_give_the_same_file(self):
        self.outputs(self.stacked)
        self.succeed("compile", "m.onnx", "--calibrate", "in.npz", "--out", "image")
        self.run_with_two_jobs("image", "b")
        self.assertEqual(self.path("b/outputs.npz").read_bytes(),
                         self.path("out/outputs.npz").read_bytes())

    def test_one_output_needs_only_its_own_input(self):
        self.assertEqual(list(self.outputs({"x": self.x}, "--output", "y")), ["y"])

    def test_refusals(self):
        self.assertIn("in.npz: has no array 'state'; the model takes 'x', 'state', 'gain'",
                      self.refused({"x": self.x, "gain": 1}))
        self.assertIn("array 'gain': has 6 samples, but another input has 7",
                      self.refused({**self.stacked, "gain": np.arange(6)}))
        np.save(self.path("x.npy"), self.x)
        self.assertIn("give a .npz file", self.refusal("run", "m.onnx", "--input", "x.npy"))
        self.assertIn("the shape of input 'state' open", self.refusal("compile", "m.onnx"))


class Shapes(NetworkBench):
    def test_a_cache_may_be_empty_and_a_mask_infinite(self):
        w, x = self.normal(4, 4), self.normal(3, 1, 1, 4)
        self.save([node("MatMul", "x w", "key"), node("Concat", "past key", "present", axis=1),
                   node("Add", "key mask", "masked")],
                  {"x": [1, 1, 4], "past": [1, "t", 4], "mask": [4]}, "present masked", w=w)
        out = self.outputs({"x": x, "past": np.zeros((3, 1, 0, 4), np.float32),
                            "mask": np.array([0, -np.inf, 0, 0], np.float32)})
        self.assert_near(out["present"], x @ w)
        self.assertTrue(np.isneginf(out["masked"][..., 1]).all())
        self.assertLess(self.figures["float_error"], 0.03)

    def test_a_sample_may_be_a_whole_batch(self):
        w, x = self.normal(4, 2), self.normal(3, 5, 4)
        self.save([node("MatMul", "x w", "y"), node("Softmax", "y", "z", axis=0)], {"x": [5, 4]},
                  "z", w=w)
        weights = np.exp(x @ w)
        self.assert_near(self.outputs({"x": x})["z"], weights / weights.sum(1, keepdims=True))

    def test_a_batch_that_constants_build_in_is_filled_with_one_warning(self):
        self.save([node("Concat", "k x", "both", axis=1), node("MatMul", "both w", "y")],
                  {"x": [2, 1]}, "y", k=np.ones((2, 1), np.float32), w=self.normal(2, 2))
        self.outputs({"x": self.normal(3, 1)})
        self.assertEqual(self.messages.count("each sample runs 2 times"), 1)

    def selection(self, *more, **constants):
        """The rows of `x` whose first value is positive are `kept`."""
        self.save([node("Gather", "x zero", "first", axis=1),
                   node("Greater", "first limit", "keep"),
                   node("Compress", "x keep", "kept", axis=0), *more], {"x": [4, 3]}, "y",
                  zero=np.int64(0), limit=np.float32(0), **constants)
        x = np.abs(self.normal(3, 4, 3))
        x[0, :, 0] *= -1
        x[2, :3, 0] *= -1
        return x

    def test_sizes_that_depend_on_the_data_are_padded_and_recorded(self):
        w = self.normal(3, 2)
        x = self.selection(node("MatMul", "kept w", "y"), w=w)
        out = self.outputs({"x": x})
        expected = np.zeros((3, 4, 2))
        expected[1], expected[2, 0] = x[1] @ w, x[2, 3] @ w
        self.assert_near(out["y"], expected)
        self.assertEqual(out["y.shapes"].tolist(), [[0, 2], [4, 2], [1, 2]])
        self.assertEqual(self.figures["macs"], (0 + 4 + 1) * 3 * 2)

    def test_an_empty_batch_passes_through_convolutions_and_pooling(self):
        w = self.normal(2, 1, 2)
        x = self.selection(node("Unsqueeze", "kept one", "rows"), node("Conv", "rows w", "sums"),
                           node("MaxPool", "sums", "y", kernel_shape=[2]), w=w, one=np.array([1]))
        sums = np.stack([x[1, :, :2], x[1, :, 1:]]) @ w[:, 0].T
        for flags in (ON_HOST, ()):
            out = self.outputs({"x": x}, *flags)
            self.assertEqual(out["y.shapes"].tolist(), [[0, 2, 1], [4, 2, 1], [1, 2, 1]])
            self.assert_near(out["y"][1, :, :, 0], sums.max(0))

    def test_the_shape_of_such_a_value_is_not_taken_for_a_constant(self):
        x = self.selection(node("MatMul", "kept w", "z"), node("Shape", "z", "y"),
                           w=self.normal(3, 2))
        self.assertEqual(self.outputs({"x": x})["y"].tolist(), [[0, 2], [4, 2], [1, 2]])

    def test_an_operator_that_needs_fixed_sizes_says_so(self):
        x = self.selection(node("MatMul", "kept w", "y"), w=self.normal(2, 3, 2))
        self.assertIn("the size of an input depends on the data", self.refused({"x": x}))


class ControlFlow(NetworkBench):
    def choice(self, otherwise):
        self.v = self.normal(3, 2)
        then = graph([node("MatMul", "x v", "a")], {}, "a", v=self.v)
        self.save([node("ReduceSum", "x", "sum", keepdims=0), node("Greater", "sum zero", "up"),
                   node("If", "up", "y", then_branch=then, else_branch=otherwise)],
                  {"x": [1, 3]}, "y", zero=np.float32(0))

    def test_only_the_branch_that_is_taken_costs_anything(self):
        w, x = self.normal(3, 2), self.normal(9, 3)
        self.choice(graph([node("MatMul", "x w", "b")], {}, "b", w=w))
        up = x.sum(1) > 0
        self.assert_near(self.outputs({"x": x})["y"], np.where(up[:, None], x @ self.v, x @ w))
        self.assertEqual(self.by_layer("macs"), {"a": 6 * up.sum(), "b": 6 * (~up).sum()})

    def test_a_branch_for_other_shapes_is_refused_only_when_it_is_taken(self):
        self.choice(graph([node("MatMul", "x w", "b")], {}, "b", w=self.normal(5, 2)))
        x = np.abs(self.normal(4, 3))
        self.assert_near(self.outputs({"x": x})["y"], x @ self.v)
        self.assertIn("this branch cannot run: node 'b' (MatMul): cannot multiply",
                      self.refused({"x": -x}))

    def loop(self, limit):
        """Multiplies by `w` while the sum is below `limit`, and keeps a growing history."""
        self.w = np.array([[1.5, 0.5], [0.25, 1.5]], np.float32)
        body = graph([node("MatMul", "h w", "next"), node("Concat", "seen next", "more", axis=0),
                      node("ReduceSum", "next", "sum", keepdims=0),
                      node("Less", "sum limit", "again"), node("Shape", "seen", "size")],
                     {"trip": (INT64, []), "go": (BOOL, []), "h": [1, 2], "seen": None},
                     "again next more size")
        self.save([node("Loop", "- start x x", "last history sizes", body=body)], {"x": [1, 2]},
                  "last history sizes", w=self.w, limit=np.float32(limit), start=True)

    def test_a_loop_runs_as_often_as_the_data_says(self):
        self.loop(10)
        x = np.array([[1, 1], [4, 3]], np.float32)
        out = self.outputs({"x": x})
        powers = [np.linalg.matrix_power(self.w, n) for n in range(4)]
        self.assert_near(out["last"], [x[0] @ powers[3], x[1] @ powers[1]])
        self.assert_near(out["history"][0], [x[0] @ power for power in powers])
        self.assertEqual(out["sizes"][0].tolist(), [[1, 2], [2, 2], [3, 2]])
        self.assertEqual(self.by_layer("vectors"), {"next": 3 + 1})
        self.succeed("compile", "m.onnx", "--calibrate", "in.npz", "--out", "image")
        np.testing.assert_array_equal(self.outputs({"x": x}, model="image")["last"], out["last"])

    def test_a_scan_goes_either_way_along_any_axis(self):
        w, x = self.normal(3, 3) / 2, self.normal(2, 1, 5, 3)
        body = graph([node("MatMul", "h w", "p"), node("Add", "p step", "next"),
                      node("Identity", "next", "copy")], {"h": [1, 3], "step": [1, 3]}, "next copy")
        self.save([node("Scan", "first x", "last all", body=body, num_scan_inputs=1,
                        scan_input_axes=[1], scan_input_directions=[1], scan_output_axes=[1],
                        scan_output_directions=[1])],
                  {"x": [1, 5, 3]}, "all", w=w, first=np.zeros((1, 3), np.float32))
        expected = x.copy()
        for step in range(3, -1, -1):
            expected[:, :, step] += expected[:, :, step + 1] @ w
        self.assert_near(self.outputs({"x": x}, *ON_HOST)["all"], expected, 1e-5)
        self.assert_near(self.outputs({"x": x})["all"], expected)
