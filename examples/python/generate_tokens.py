"""Generates tokens on the simulated chip, and prints the energy that each takes.

The model takes a window of token numbers, [1, T], and gives the scores of the next token at each
position, [1, T, vocabulary]. Each position may depend only on those before it.
"""

import argparse

import numpy as np
import onnx

import bitfold

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("model", help="an ONNX file")
parser.add_argument("--prompt", type=int, nargs="+", default=[1], help="token numbers")
parser.add_argument("--count", type=int, default=20, help="how many tokens to generate")
parser.add_argument("--arch", default="paper", help="a preset or a YAML file")
arguments = parser.parse_args()

window = onnx.load(arguments.model).graph.input[0].type.tensor_type.shape.dim[1].dim_value or 64
image = bitfold.compile(arguments.model, arch=arguments.arch, input_shape=(window,), quiet=True)

tokens: list[int] = arguments.prompt
energies_pj = []
for _ in range(arguments.count):
    seen = tokens[-window:]
    result = bitfold.run(image, np.array([seen + [0] * (window - len(seen))]), quiet=True)
    scores = next(iter(result.outputs.values()))
    tokens.append(int(scores[0, len(seen) - 1].argmax()))
    energies_pj.append(result.report["run"]["total_energy_pj"])

print("Tokens:", *tokens)
print(f"Energy a token: {np.mean(energies_pj) / 1e6:.4g} uJ")
print(f"The model has no cache, so each token computes all {window} positions; "
      f"one position takes {np.mean(energies_pj) / 1e6 / window:.4g} uJ.")
