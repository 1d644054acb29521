# Preset balanced with the tallest OU that a 1-bit ADC converts exactly.
base: balanced
ou:
  height: 3
adc:
  bits: 1
