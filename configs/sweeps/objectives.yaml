# What does each objective gain, and is `energy` ever beaten on its own hardware? Run by
# scripts/balanced.py.
model: networks/resnet20_cifar10.onnx
calibrate: networks/resnet20_cifar10.calibration.npy
input: networks/resnet20_cifar10.judged.npy
count: 2
quantizer: minmax
chip.topology: bus
grid:
  arch: [paper, balanced]
  technology: [paper, survey]
  objective: [ous, energy, time, edp]
