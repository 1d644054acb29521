# Does a large network gain from the leaner mesh that suits ResNet-20? Run by scripts/balanced.py.
model: networks/googlenet.onnx
calibrate: networks/googlenet.calibration.npy
input: networks/googlenet.judged.npy
count: 6
quantizer: minmax
chip.area_mm2: 140
arch: balanced
mesh.vector_lanes: 32
grid:
  mesh.link_bytes_per_cycle: [32, 64]
  mesh.buffer_slack: [0.25, 1]
