# Preset balanced without reordering, at the sizes that serve a dense design best.
base: balanced
mapper: dense
index_tables: false
ou:
  height: 15
  width: 32
  fanout: 1
adc:
  bits: 3
output:
  ports: 4
