# Yang et al. (arXiv 2511.14202), 32 nm. docs/technology.md explains the keys.
power:
  clock_ghz: 1.2        # Table I
  dac_mw: 0.049         # Table I
  adc_mw: 6.05          # Table I
  adc_bits: 3           # Table I
  sample_hold_mw: 0     # taken to be part of the ADC's power
  cell_read_mw: 0       # Table I has no figure for the crossbar
  index_read_mw: 0.2    # Table I, "a one-bit readout circuit"
  shift_add_mw: 7.29    # Table I
  shift_add_results: 8  # one for each column of Table I's OU
  buffer_mw: 4.2        # Table I
  controller_mw: 0.48   # Section IV-B
energy:
  wordline_load_pj: 0   # taken to be part of the buffer's power
  input_bit_pj: 0       # likewise
  mux_switch_pj: 0      # taken to be part of the ADC's power
  wordline_cell_pj: 0   # taken to be part of the DAC's power
  bitline_cell_pj: 0    # Table I has no figure for the crossbar
  bus_byte_pj: 0.639    # ISAAC's eDRAM, 20.45 pJ for 256 bits
  sram_byte_pj: 0       # part of bus_byte_pj
  host_op_pj: 0.5
  router_byte_pj: 0.648 # ISAAC: 20.74 pJ for 256 bits
  link_byte_mm_pj: 0.258 # Noxim: 0.049 pJ a bit at 45 nm, scaled to 32 nm
  offchip_byte_pj: 64   # LPDDR4, 8 pJ a bit, from Accelergy's CACTI plug-in
sram:
  exponent: 0
  bank_bytes: 65536

# The paper states no programming cost, leakage or area. These figures are borrowed from
# isaac.yaml, which says where they come from.
programming:
  cell_pj: 2
  row_ns: 50
leakage:
  mw_per_mm2: 10
  system_mw_per_mm2: 0  # taken to be part of bus_byte_pj and host_op_pj
area:
  dac_um2: 0.166
  adc_um2: 1200
  adc_bits: 8
  sample_hold_um2: 0.039
  cell_um2: 0.001526
  index_read_um2: 9.4
  shift_add_um2: 60
  buffer_byte_um2: 1.266
  controller_um2: 1000
  logic_scale: 0        # shift_add_um2 and controller_um2 stand for all logic
  host_lane_um2: 4032
  bus_byte_um2: 156
  router_byte_um2: 4688 # ISAAC: 0.150 mm2 for 256 bits

# Table I has an OU read and converted in each cycle of 1.2 GHz, and gives no times.
timing:
  read_ns: 0.6          # assumed: within that cycle
  line_ns: 0.05         # assumed
  adc_ns: 0             # assumed: linear in the bits, as in Accelergy's hwcomponents-library
  adc_bit_ns: 0.10416   # assumed: ISAAC's ADC, 8 bits at 1.2 GS/s
  max_clock_ghz: 1.2    # Table I

technology:
  node_nm: 32
  assumed: [
    adc.scaling, power.sample_hold_mw, power.cell_read_mw, power.shift_add_results,
    energy.wordline_load_pj, energy.input_bit_pj, energy.mux_switch_pj, energy.wordline_cell_pj,
    energy.bitline_cell_pj, energy.bus_byte_pj, energy.sram_byte_pj, energy.host_op_pj,
    sram.exponent, sram.bank_bytes, programming.cell_pj, programming.row_ns, leakage.mw_per_mm2,
    leakage.system_mw_per_mm2, area.dac_um2, area.adc_um2, area.adc_bits, area.sample_hold_um2,
    area.cell_um2, area.index_read_um2, area.shift_add_um2, area.buffer_byte_um2,
    area.controller_um2, area.host_lane_um2, area.bus_byte_um2, timing.read_ns, timing.line_ns,
    timing.adc_ns, timing.adc_bit_ns, energy.router_byte_pj, energy.link_byte_mm_pj,
    energy.offchip_byte_pj, area.router_byte_um2]
