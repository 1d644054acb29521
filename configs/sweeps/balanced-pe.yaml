# How many ports and buffers should a PE of preset balanced have? Run by scripts/balanced.py.
model: networks/resnet20_cifar10.onnx
calibrate: networks/resnet20_cifar10.calibration.npy
input: networks/resnet20_cifar10.judged.npy
count: 6
quantizer: minmax
chip.area_mm2: 8.5
arch: balanced
grid:
  output.ports: [4, 6, 8]
  pe.buffer_vectors: [4, 8, 32]
