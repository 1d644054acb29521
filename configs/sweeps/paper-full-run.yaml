# Points of paper-benchmarks.yaml with every tile mapped and simulated, to check its estimates.
model: networks/googlenet.onnx
input: networks/googlenet.input.npy
count: 1
grid:
  arch: [repim, schemes/paper.yaml]
  sparsity: 0.5
