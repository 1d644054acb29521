# Which dense design is the best rival of preset balanced? Run by scripts/balanced.py.
model: networks/resnet20_cifar10.onnx
calibrate: networks/resnet20_cifar10.calibration.npy
input: networks/resnet20_cifar10.judged.npy
count: 6
quantizer: minmax
chip.area_mm2: 8.5
mapper: dense
index_tables: false
ou.fanout: 1
pe.buffer_vectors: 8
grid:
  arch: [balanced, schemes/balanced-height-15.yaml]
  ou.width: [16, 32]
  output.ports: [4, 6]
