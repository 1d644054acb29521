# Preset balanced with the tallest OU that a 3-bit ADC converts exactly.
base: balanced
ou:
  height: 15
adc:
  bits: 3
