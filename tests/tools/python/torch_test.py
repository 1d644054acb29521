import runpy
from pathlib import Path

import numpy as np
import pytest
import torch

import bitfold


class Tagger(torch.nn.Module):
    def __init__(self):
        super().__init__()
        self.words = torch.nn.Embedding(9, 6)
        self.head = torch.nn.Linear(6, 4)

    def forward(self, tokens, gain=2.0, bias=None):
        hidden = self.words(tokens).mean(1) * gain + bias
        return {"scores": self.head(hidden), "hidden": hidden}


def test_a_module_runs_in_evaluation_mode_and_is_left_as_it_was():
    torch.manual_seed(0)
    model = torch.nn.Sequential(torch.nn.Conv2d(1, 4, 3), torch.nn.BatchNorm2d(4),
                                torch.nn.Dropout(), torch.nn.Flatten(), torch.nn.Linear(64, 3))
    model[1].eval()
    pictures = torch.randn(6, 1, 6, 6, dtype=torch.float64, requires_grad=True)
    result = bitfold.run(model, list(pictures), torch.eye(3).repeat(2, 1))
    assert [part.training for part in model] == [True, False, True, True, True]
    expected = model.eval()(pictures.float()).detach().numpy()
    np.testing.assert_allclose(result.outputs["output"], expected, atol=0.03)
    assert result.report["run"]["top1_float"] == np.mean(expected.argmax(1) == [0, 1, 2] * 2)
    assert len(bitfold.compile(model, input_shape=(1, 6, 6)).layers) == 2


def test_inputs_and_outputs_go_by_their_names():
    torch.manual_seed(0)
    model, inputs = Tagger(), {"bias": torch.randn(3, 6), "tokens": torch.randint(9, (3, 5))}
    outputs = bitfold.run(model, inputs).outputs
    for name, expected in model(**inputs).items():
        np.testing.assert_allclose(outputs[name], expected.detach(), atol=0.05)


def test_a_module_that_cannot_be_exported_is_an_input_error():
    with pytest.raises(bitfold.InputError, match=r"Linear: PyTorch cannot export it for \[1, 5\]"):
        bitfold.run(torch.nn.Linear(4, 2), torch.ones(3, 5))
    with pytest.raises(bitfold.InputError, match="input_shape"):
        bitfold.compile(torch.nn.Linear(4, 2))


def test_the_example_plots_accuracy_against_energy(source):
    example = runpy.run_path(str(source / "examples/python/accuracy_against_energy.py"))
    points = example["sweep"].to_pandas().sort_values("total_energy_per_sample_pj")
    assert 0.3 < points["top1"].iloc[0] < points["top1"].iloc[-1] - 0.05
    assert Path("accuracy_against_energy.png").read_bytes().startswith(b"\x89PNG")
