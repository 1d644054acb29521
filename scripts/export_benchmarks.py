"""Export the paper's five benchmarks to ONNX: export_benchmarks.py OUT_DIR [NAME ...].

Writes OUT_DIR/NAME.onnx, and OUT_DIR/NAME.input.npy with one seeded, synthetic sample. Trained
weights are used where they are on this machine; nothing is downloaded. Otherwise the weights are
seeded, and the file's metadata marks them as synthetic, which bitfold's reports repeat.
"""

import argparse
from pathlib import Path
from typing import Optional

import numpy as np
import onnx
import torch
import torchvision
from torch import nn

from train_lenet5 import lenet5

NAMES = ["lenet5", "alexnet", "vgg16", "googlenet", "resnet18"]
EXAMPLE = Path(__file__).resolve().parent.parent / "configs" / "example" / "lenet5.onnx"


def build(name: str, trained: bool) -> nn.Module:
    if name == "lenet5":
        return lenet5()
    options = {}
    if name == "googlenet":
        # torchvision's trained GoogLeNet expects its input transform.
        options = {"aux_logits": False, "init_weights": False, "transform_input": trained}
    model: nn.Module = getattr(torchvision.models, name)(**options)
    return model


def seed_weights(model: nn.Module) -> None:
    """He's initialisation keeps the size of activations steady from layer to layer."""
    for module in model.modules():
        if isinstance(module, (nn.Conv2d, nn.Linear)):
            nn.init.kaiming_normal_(module.weight, nonlinearity="relu")


def find_weights(name: str, folder: Path) -> Optional[Path]:
    return min([*folder.glob(f"{name}.pth"), *folder.glob(f"{name}-*.pth")], default=None)


def export(name: str, sample: torch.Tensor, weights: Optional[Path], path: Path) -> None:
    model = build(name, weights is not None)
    if weights:
        state = torch.load(weights, map_location="cpu", weights_only=True)
        model.load_state_dict({k: v for k, v in state.items() if not k.startswith("aux")})
    else:
        seed_weights(model)
    torch.onnx.export(model.eval(), sample, str(path), opset_version=13, input_names=["image"],
                      output_names=["logits"])
    if not weights:
        # Protobuf merges messages that follow one another, which spares reloading the weights.
        label = onnx.ModelProto()
        label.metadata_props.add(key="bitfold.weights", value="synthetic")
        with path.open("ab") as file:
            file.write(label.SerializeToString())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(NAMES)}")
    parser.add_argument("--weights", type=Path, default=Path(torch.hub.get_dir()) / "checkpoints",
                        help="a folder of state dictionaries, NAME.pth or NAME-HASH.pth "
                             "(default: PyTorch's cache)")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if unknown := set(args.names) - set(NAMES):
        parser.error(f"unknown benchmark {min(unknown)}; choose from {', '.join(NAMES)}")
    args.out.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    for name in args.names or NAMES:
        torch.manual_seed(args.seed)
        sample = torch.rand(1, 1, 28, 28) if name == "lenet5" else torch.randn(1, 3, 224, 224)
        np.save(args.out / f"{name}.input.npy", sample.numpy())
        path = args.out / f"{name}.onnx"
        weights = find_weights(name, args.weights)
        if name == "lenet5" and not weights:
            weights = EXAMPLE
            path.write_bytes(EXAMPLE.read_bytes())
        else:
            export(name, sample, weights, path)
        print(f"{path}: " + (f"trained weights from {weights}" if weights else "synthetic weights"))


if __name__ == "__main__":
    main()
