# RePIM given the paper's two's complement in place of a positive/negative split.
base: repim
weights:
  encoding: twos
