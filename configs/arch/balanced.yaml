# A whole design for energy first and then speed, sized by the sweeps configs/sweeps/balanced-*.yaml.
# docs/balanced.md gives the reasons, and what it gains.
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
