# The paper's five benchmarks under every scheme. scripts/reproduce_paper.py runs a copy of this
# file beside a folder `networks`.
tiles: 40
grid:
  model:
    - networks/lenet5.onnx
    - networks/alexnet.onnx
    - networks/vgg16.onnx
    - networks/googlenet.onnx
    - networks/resnet18.onnx
  arch:
    - isaac
    - sre
    - hoon
    - repim
    - schemes/repim-twos.yaml
    - schemes/paper.yaml
    - schemes/search.yaml
    - bitfold
  sparsity: [0, 0.3, 0.5, 0.7, 0.9]
  adc.scaling: [doubling, linear, flat]
