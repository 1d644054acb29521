# After ISAAC (Shafiee et al., 2016), the dense baseline of Yang et al. (arXiv 2511.14202): a whole
# crossbar is read at once. docs/mappers.md lists the departures.
mapper: dense
crossbar:
  cell_bits: 2  # Assumed: as SRE.
ou:
  height: 128
  width: 128
  fanout: 1
adc:
  bits: 9  # The least that cannot clip: sums reach 128 x 3.
weights:
  encoding: twos
