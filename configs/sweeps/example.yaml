# What if the OU were taller, the ADC wider, and the cells varied?
model: ../example/lenet5.onnx
input: /usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz
labels: /usr/share/datasets/fashion-mnist/t10k-labels-idx1-ubyte.gz
count: 100
grid:
  ou.height: [7, 15]
  adc.bits: [3, 4]
  devices.variation: [0, 0.05, 0.1]
