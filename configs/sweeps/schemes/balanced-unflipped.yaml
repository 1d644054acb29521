# Preset balanced without flipped columns, and so with the ADC of the paper.
base: balanced
crossbar:
  flip_columns: false
adc:
  bits: 3
