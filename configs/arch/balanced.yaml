# The best whole design that the sweeps configs/sweeps/balanced-*.yaml found; see docs/balanced.md.
mapper: search
objective: edp
quantizer: tuned
crossbar:
  flip_columns: true
ou:
  width: 16
  fanout: 16
adc:
  bits: 2
weights:
  encoding: auto
inputs:
  loop: inner
  skip_zeros: true
output:
  ports: 8
pe:
  datapath: banked
  buffer_vectors: 4
chip:
  topology: mesh
