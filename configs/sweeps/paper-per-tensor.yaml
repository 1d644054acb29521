# Points of paper-benchmarks.yaml with one quantisation scale a layer; the paper does not say which.
tiles: 40
weights.scales: tensor
grid:
  model: [networks/lenet5.onnx, networks/googlenet.onnx]
  arch: [repim, schemes/repim-twos.yaml, schemes/paper.yaml]
  sparsity: [0, 0.3, 0.5, 0.7, 0.9]
  adc.scaling: doubling
