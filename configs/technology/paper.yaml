# Yang et al. (arXiv 2511.14202), 32 nm.
power:
  clock_ghz: 1.2        # Table I
  dac_mw: 0.049         # Table I
  adc_mw: 6.05          # Table I
  adc_bits: 3           # Table I
  index_read_mw: 0.2    # Table I, "a one-bit readout circuit"
  shift_add_mw: 7.29    # Table I; assumed to serve ou.width destinations
  buffer_mw: 4.2        # Table I
  controller_mw: 0.48   # Section IV-B
energy:
  wordline_load_pj: 0   # assumed to be part of the buffer's power
  mux_switch_pj: 0      # assumed to be part of the ADC's power
  bus_byte_pj: 0.639    # assumed: ISAAC's eDRAM, 20.45 pJ for 256 bits
  host_op_pj: 0.5       # assumed
