# LeNet-5's compression against the OU's height. Run as paper-benchmarks.yaml is.
model: networks/lenet5.onnx
tiles: 1000  # All of them.
adc.bits: 5
grid:
  mapper: [paper, search]
  sparsity: [0, 0.5, 0.9]
  ou.height: [3, 5, 7, 9, 15, 31]
