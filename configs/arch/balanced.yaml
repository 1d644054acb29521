# The best whole design that the sweeps configs/sweeps/balanced-*.yaml found.
mapper: search
objective: edp
crossbar:
  flip_columns: true
ou:
  width: 16
  fanout: 32
adc:
  bits: 2
weights:
  encoding: auto
inputs:
  loop: inner
  skip_zeros: true
output:
  ports: 6
pe:
  datapath: banked
  buffer_vectors: 8
