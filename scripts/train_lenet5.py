"""Train the example LeNet-5 on Fashion-MNIST: train_lenet5.py OUT.onnx.

Needs Debian's python3-torch and dataset-fashion-mnist. The network takes pixels scaled to 0..1,
which is how bitfold reads an IDX file of bytes.
"""

import argparse
import gzip
from pathlib import Path

import numpy as np
import torch
from torch import nn

DATASET = Path("/usr/share/datasets/fashion-mnist")
EPOCHS = 10
BATCH = 128


def lenet5() -> nn.Module:
    """The layer sizes of LeCun et al. (1998), with ReLU and max pooling."""
    model = nn.Sequential()
    for name, module in [
        ("conv1", nn.Conv2d(1, 6, 5, padding=2)), ("relu1", nn.ReLU()), ("pool1", nn.MaxPool2d(2)),
        ("conv2", nn.Conv2d(6, 16, 5)), ("relu2", nn.ReLU()), ("pool2", nn.MaxPool2d(2)),
        ("flatten", nn.Flatten()),
        ("fc1", nn.Linear(400, 120)), ("relu3", nn.ReLU()),
        ("fc2", nn.Linear(120, 84)), ("relu4", nn.ReLU()),
        ("fc3", nn.Linear(84, 10)),
    ]:
        model.add_module(name, module)
    return model


def load(split: str) -> tuple[torch.Tensor, torch.Tensor]:
    def payload(name: str, header_bytes: int) -> torch.Tensor:
        raw = gzip.decompress((DATASET / f"{split}-{name}-ubyte.gz").read_bytes())
        return torch.tensor(np.frombuffer(raw, np.uint8, offset=header_bytes))

    return payload("images-idx3", 16).reshape(-1, 1, 28, 28) / 255, payload("labels-idx1", 8).long()


def train(model: nn.Module) -> None:
    images, labels = load("train")
    optimizer = torch.optim.AdamW(model.parameters(), weight_decay=0.05)
    for epoch in range(EPOCHS):
        optimizer.param_groups[0]["lr"] = 4e-3 * (1 - epoch / EPOCHS)
        for batch in torch.randperm(len(images)).chunk(len(images) // BATCH):
            optimizer.zero_grad()
            loss = nn.functional.cross_entropy(model(images[batch]), labels[batch])
            torch.autograd.backward(loss)
            optimizer.step()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    out = parser.parse_args().out
    torch.manual_seed(0)
    torch.set_num_threads(1)
    model = lenet5()
    train(model)
    images, labels = load("t10k")
    with torch.no_grad():
        correct = model.eval()(images).argmax(1) == labels
    print(f"top-1 on the test images: {correct.float().mean():.2%}")
    torch.onnx.export(model, images[:1], str(out), opset_version=13, input_names=["image"],
                      output_names=["logits"], dynamic_axes={"image": {0: "n"}, "logits": {0: "n"}})


if __name__ == "__main__":
    main()
