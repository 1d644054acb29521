# RePIM, as Yang et al. (arXiv 2511.14202) describe it in Section II and Table I.
# docs/mappers.md lists the departures.
mapper: repim
ou:
  height: 8
  width: 8
  fanout: 1
adc:
  bits: 4
weights:
  encoding: split
