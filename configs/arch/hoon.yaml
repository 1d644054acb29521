# Hoon et al., as Yang et al. (arXiv 2511.14202) describe them in Section II and Table I.
# docs/mappers.md lists the departures.
mapper: hoon
crossbar:
  cell_bits: 2
ou:
  height: 16
  width: 16
  fanout: 1
adc:
  bits: 6
weights:
  encoding: split
