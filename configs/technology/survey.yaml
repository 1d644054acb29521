# Each part from a published design or model, at 32 nm. docs/technology.md names the sources in
# full. ZigZag's figures are for 28 nm and 0.9 V; the rule of technology.scale_to_nm multiplies
# their energy by 1.364 and their area by 1.247.
adc.scaling: survey         # ZigZag's fit to published SAR ADCs
power:
  clock_ghz: 1              # so that a part's milliwatts are its picojoules an event
  dac_mw: 0.0039            # ISAAC: 1-bit DAC
  adc_mw: 0.332             # ZigZag: (100 fF x 3 + 1 aF x 4^3) x 0.81 V^2
  adc_bits: 3
  sample_hold_mw: 0.0000097 # ISAAC
  cell_read_mw: 0.00066     # NeuroSim: 0.5 V on 100 kohm or 1.7 Mohm; half of the cells on, and
                            # half of the rows driven
  index_read_mw: 0.1256     # NVSim: a current-sensing amplifier at 32 nm
  shift_add_mw: 0.223       # ZigZag: 32 full adders of 3.4 fJ and 32 flip-flops of 1.7 fJ
  shift_add_results: 1
  buffer_mw: 0              # priced by the bit, as energy.input_bit_pj
  controller_mw: 0.25       # PUMA's core control unit
energy:
  wordline_load_pj: 0       # taken to be part of input_bit_pj
  input_bit_pj: 0.0133      # PUMA: 1.7 pJ to read one bit for each of 128 rows
  mux_switch_pj: 0          # PUMA charges nothing for it either
  wordline_cell_pj: 0.00042 # ZigZag's 0.35 fF for an SRAM cell, at NeuroSim's gate voltage of 1.1 V
  bitline_cell_pj: 0.000088 # the same capacitance at NeuroSim's read voltage of 0.5 V
  bus_byte_pj: 0.432        # ISAAC: the tile's bus, 0.054 pJ a bit
  sram_byte_pj: 0.165       # PUMA: 0.33 pJ for 16 bits of a 1 KiB data memory
  host_op_pj: 0.565         # PUMA: a multiplication in its vector ALU
  router_byte_pj: 0.648     # ISAAC: 20.74 pJ for 256 bits
  link_byte_mm_pj: 0.258    # Noxim: 0.049 pJ a bit at 45 nm, scaled to 32 nm
  offchip_byte_pj: 64       # LPDDR4, 8 pJ a bit, from Accelergy's CACTI plug-in
sram:
  exponent: 0.61            # PUMA: 0.16 pJ at 256 B and 0.57 pJ at 2 KiB
  bank_bytes: 65536         # ISAAC: the memory of one tile
programming:
  cell_pj: 1.3              # PUMA: 21 nJ for 128 x 128 cells
  row_ns: 86                # PUMA: 11 us for 128 rows
leakage:
  mw_per_mm2: 8.6           # Aladdin's adder at 40 nm, 2.4 uW for 278 um2, taken for all area
  system_mw_per_mm2: 8.6    # likewise
area:
  dac_um2: 0.166            # ISAAC
  adc_um2: 124              # ZigZag: 10^(1.206 - 0.0369 x 3) x 2^3
  adc_bits: 3
  sample_hold_um2: 0.039    # ISAAC
  cell_um2: 0.0492          # NeuroSim: a cell with its transistor, 4 F x 12 F
  index_read_um2: 51.2      # NVSim: 50,000 F^2, which it calls provisional
  shift_add_um2: 191        # ZigZag: 32 full adders of 4.79 um2
  buffer_byte_um2: 1.914    # PUMA: 3,920 um2 for a data memory of 2 KiB
  controller_um2: 3263      # PUMA's core control unit
  logic_scale: 0.0316       # (32 nm / 180 nm)^2; replaces shift_add_um2 and controller_um2
  host_lane_um2: 4032       # PUMA's vector ALU
  bus_byte_um2: 156         # ISAAC: 0.090 mm2 for a bus of 48 bytes to 12 groups of crossbars
  router_byte_um2: 4688     # ISAAC: 0.150 mm2 for 256 bits
timing:
  read_ns: 10               # NeuroSim: the read pulse
  line_ns: 0.016            # Elmore's delay of two lines, at MNSIM's 2.82 ohm and 0.35 fF a cell
  adc_ns: 0                 # ZigZag: the time is proportional to the bits
  adc_bit_ns: 0.64          # ZigZag, without its term for the bit line's load
  max_clock_ghz: 1.2        # ISAAC's clock

technology:
  node_nm: 32
  # A figure that was published for another kind of part counts as assumed.
  assumed: [
    power.cell_read_mw, power.controller_mw, energy.wordline_load_pj, energy.mux_switch_pj,
    energy.wordline_cell_pj, energy.bitline_cell_pj, energy.host_op_pj, leakage.mw_per_mm2,
    leakage.system_mw_per_mm2, area.index_read_um2, area.controller_um2, area.host_lane_um2,
    area.logic_scale, timing.line_ns, timing.max_clock_ghz]
