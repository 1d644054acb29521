"""Trains a small network in PyTorch, and plots its accuracy on the chip against its energy."""

import gzip

import matplotlib.pyplot as plt
import numpy as np
import torch

import bitfold


def fashion_mnist(name: str, header_bytes: int) -> torch.Tensor:
    with gzip.open(f"/usr/share/datasets/fashion-mnist/t10k-{name}-ubyte.gz") as file:
        return torch.tensor(np.frombuffer(file.read(), np.uint8, offset=header_bytes))


pictures = fashion_mnist("images-idx3", 16).reshape(-1, 1, 28, 28) / 255
labels = fashion_mnist("labels-idx1", 8).long()
held_out = 500

torch.manual_seed(0)
model = torch.nn.Sequential(torch.nn.AvgPool2d(2), torch.nn.Flatten(), torch.nn.Linear(196, 32),
                            torch.nn.ReLU(), torch.nn.Linear(32, 10))
optimizer = torch.optim.Adam(model.parameters(), lr=0.01)
for batch in torch.randint(held_out, len(labels), (300, 64)):
    optimizer.zero_grad()
    torch.nn.functional.cross_entropy(model(pictures[batch]), labels[batch]).backward()
    optimizer.step()

sweep = bitfold.sweep(model, pictures[:held_out], labels[:held_out],
                      grid={"weights.bits": [3, 4, 8], "sparsity": [0, 0.3, 0.5, 0.7]})
print(sweep)

for bits, points in sweep.to_pandas().groupby("weights.bits"):
    plt.plot(points["total_energy_per_sample_pj"] / 1000, 100 * points["top1"], "o-",
             label=f"{bits}-bit weights, 0% to 70% pruned")
plt.xlabel("Energy of a sample (nJ)")
plt.ylabel("Top-1 accuracy (%)")
plt.legend()
plt.savefig("accuracy_against_energy.png")
