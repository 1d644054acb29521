# Does a shared column make faults worse? A fan-out of 1 shares nothing. Each seed is another chip.
model: ../example/lenet5.onnx
input: /usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz
labels: /usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz
count: 100
grid:
  arch:
    - paper
    - faults/stuck-off.yaml
    - faults/stuck-on.yaml
    - faults/variation.yaml
    - faults/stuck-index.yaml
  ou.fanout: [1, 2, 32]
  seed: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
