# Which mesh should preset balanced have? Run by scripts/balanced.py.
model: networks/resnet20_cifar10.onnx
calibrate: networks/resnet20_cifar10.calibration.npy
input: networks/resnet20_cifar10.judged.npy
count: 6
quantizer: minmax
chip.area_mm2: 8.5
arch: balanced
output.ports: 6
pe.buffer_vectors: 8
grid:
  mesh.cluster_pes: [16, 32]
  mesh.link_bytes_per_cycle: [32, 64]
  mesh.vector_lanes: [32, 64]
  mesh.buffer_slack: [0.25, 1]
