# Which OU should preset balanced have? Run by scripts/balanced.py.
model: networks/resnet20_cifar10.onnx
calibrate: networks/resnet20_cifar10.calibration.npy
input: networks/resnet20_cifar10.judged.npy
count: 6
quantizer: minmax
chip.area_mm2: 8.5
output.ports: 6
pe.buffer_vectors: 8
grid:
  arch:
    - balanced
    - schemes/balanced-height-3.yaml
    - schemes/balanced-height-15.yaml
    - schemes/balanced-unflipped.yaml
  ou.width: [8, 16]
  ou.fanout: [8, 16]
