# ISAAC (Shafiee et al., ISCA 2016), 32 nm, as quoted by Accelergy's hwcomponents-library and by
# PUMA's simulator. docs/technology.md explains the keys.
power:
  clock_ghz: 1.2            # ISAAC: the ADC's 1.2 GS/s
  dac_mw: 0.0039            # ISAAC: 1-bit DAC
  adc_mw: 2                 # ISAAC: 8-bit ADC
  adc_bits: 8               # ISAAC
  sample_hold_mw: 0.0000097 # ISAAC
  cell_read_mw: 0.00001831  # ISAAC: 0.3 mW for 128 x 128 cells
  index_read_mw: 0.0156     # the ADC, halved for each bit down to one
  shift_add_mw: 0.05        # ISAAC: one unit
  shift_add_results: 2      # ISAAC: four units serve eight ADCs
  buffer_mw: 0.77           # one byte a cycle at the eDRAM's cost
  controller_mw: 0.48       # as in paper.yaml
energy:
  wordline_load_pj: 0       # taken to be part of the buffer's power
  input_bit_pj: 0           # likewise
  mux_switch_pj: 0          # taken to be part of the ADC's power
  wordline_cell_pj: 3.2e-6  # NeuroSim's wire of 0.2 fF/um and its 0.5 V, along a cell of 2 F
  bitline_cell_pj: 3.2e-6   # likewise
  bus_byte_pj: 0.639        # ISAAC: eDRAM, 20.45 pJ for 256 bits
  sram_byte_pj: 0           # part of bus_byte_pj
  host_op_pj: 0.5
  router_byte_pj: 0.648     # ISAAC: 20.74 pJ for 256 bits
  link_byte_mm_pj: 0.258    # Noxim: 0.049 pJ a bit at 45 nm, scaled to 32 nm
  offchip_byte_pj: 64       # LPDDR4, 8 pJ a bit, from Accelergy's CACTI plug-in
sram:
  exponent: 0
  bank_bytes: 65536         # ISAAC: the eDRAM of one tile
programming:
  cell_pj: 2
  row_ns: 50
leakage:
  mw_per_mm2: 10
  system_mw_per_mm2: 10
area:
  dac_um2: 0.166            # ISAAC
  adc_um2: 1200             # ISAAC
  adc_bits: 8               # ISAAC
  sample_hold_um2: 0.039    # ISAAC
  cell_um2: 0.001526        # ISAAC: 25 um2 for 128 x 128 cells
  index_read_um2: 9.4       # the ADC, halved for each bit down to one
  shift_add_um2: 30         # ISAAC: 60 um2 a unit, which takes two results a cycle
  buffer_byte_um2: 1.266    # ISAAC: eDRAM, 83,000 um2 for 64 KB
  controller_um2: 1000
  logic_scale: 0        # shift_add_um2 and controller_um2 stand for all logic
  host_lane_um2: 4032       # PUMA's vector ALU
  bus_byte_um2: 156         # ISAAC: 0.090 mm2 for a bus of 48 bytes to 12 groups of crossbars
  router_byte_um2: 4688     # ISAAC: 0.150 mm2 for 256 bits
timing:
  read_ns: 99.95            # ISAAC: 100 ns for 128 x 128 cells, line delay included
  line_ns: 0.05             # assumed
  adc_ns: 0                 # assumed: linear in the bits, as in hwcomponents-library
  adc_bit_ns: 0.10416       # ISAAC: 8 bits at 1.2 GS/s
  max_clock_ghz: 1.2        # ISAAC

technology:
  node_nm: 32
  assumed: [
    adc.scaling, power.index_read_mw, power.buffer_mw, power.controller_mw,
    energy.wordline_load_pj, energy.input_bit_pj, energy.mux_switch_pj, energy.wordline_cell_pj,
    energy.bitline_cell_pj, energy.sram_byte_pj, energy.host_op_pj, sram.exponent,
    programming.cell_pj, programming.row_ns, leakage.mw_per_mm2, leakage.system_mw_per_mm2,
    area.index_read_um2, area.controller_um2, area.host_lane_um2, timing.line_ns, timing.adc_ns]
