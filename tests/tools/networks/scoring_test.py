"""Labels for sequences, for one logit, and for a model that names its class."""
import numpy as np

from network_bench import ON_HOST, NetworkBench, node


class Scoring(NetworkBench):
    def model(self, shape, classes, *tail, outputs="y"):
        """The scores `s` of `x`, which `tail` makes into `y`."""
        w = self.normal(shape[-1], classes)
        self.save([node("MatMul", "x w", "s"), *(tail or [node("Identity", "s", "y")])],
                  {"x": [1, *shape]}, outputs, w=w)
        self.inputs = {"x": self.normal(8, *shape)}
        return self.inputs["x"] @ w

    def assert_scored(self, right, classes, to_file=lambda labels: labels):
        """One label is made wrong, so that a rule that gives 1 for anything fails."""
        labels = right.astype(np.int64)
        labels.flat[3] = (labels.flat[3] + 1) % classes
        self.outputs(self.inputs, *ON_HOST, labels=to_file(labels))
        for key in ("top1", "top1_float"):
            self.assertAlmostEqual(self.figures[key], 1 - 1 / labels.size)

    def test_a_class_for_each_step_even_with_as_many_steps_as_classes(self):
        for steps in (7, 4):
            right = self.model([steps, 5], 4).argmax(-1)
            self.assert_scored(right, 4)
            self.assert_scored(right, 4, lambda labels: np.eye(4)[labels])

    def test_classes_before_the_steps(self):
        scores = self.model([4, 5], 4, node("Transpose", "s", "y", perm=[0, 2, 1]))
        self.assert_scored(scores.argmax(-1), 4)

    def test_sequences_in_a_table(self):
        right = self.model([3, 5], 4).argmax(-1)
        np.savetxt(self.path("labels.csv"), right, fmt="%d", delimiter=",")
        self.outputs(self.inputs, *ON_HOST, "--labels", "labels.csv")
        self.assertEqual(self.figures["top1"], 1)

    def test_one_logit_or_probability(self):
        self.assert_scored(self.model([5], 1)[:, 0] > 0, 2)
        self.assert_scored(self.model([5], 1, node("Sigmoid", "s", "y"))[:, 0] > 0, 2)
        self.assert_scored(self.model([6, 5], 1)[:, :, 0] > 0, 2)

    def test_a_model_that_names_its_class(self):
        for shape in ([5], [3, 5]):
            scores = self.model(shape, 4, node("ArgMax", "s", "best", axis=-1),
                                node("Cast", "best", "y", to=1))
            self.assert_scored(scores.argmax(-1), 4)

    def test_the_only_output_that_fits_is_scored(self):
        scores = self.model([3, 5], 4, node("ReduceMean", "s", "y", axes=[1]), outputs="s y")
        self.assert_scored(scores.mean(1).argmax(-1), 4)
        self.assertEqual(self.figures["scored_output"], "y")

    def test_what_cannot_be_scored_is_refused(self):
        ones = np.ones(8, np.int64)
        self.model([3, 5], 4)
        self.assertIn("labels.npy: 1 label a sample cannot be matched with output 'y' [3, 4]",
                      self.refused(self.inputs, labels=ones))
        self.assertIn("cannot be matched", self.refused(self.inputs, labels=np.eye(4)[ones]))
        self.assertIn("class 4 is outside", self.refused(self.inputs, labels=np.full((8, 3), 4)))
        self.model([5], 1, node("Exp", "s", "y"))
        self.assertIn("cannot tell whether", self.refused(self.inputs, labels=ones))
        self.model([5], 1)
        self.assertIn("class 2 is outside", self.refused(self.inputs, labels=2 * ones))
