# HfO2 cells of Milo et al., "Optimized programming algorithms for multilevel RRAM in hardware
# neural networks", IRPS 2021, as CrossSim (Sandia, RRAM_Milo.py) fits its figure 4.
devices:
  on_us: 225
  on_off_ratio: 4.5                     # 50 to 225 uS
  errors_us: "1: 4.782321 -2.049075"    # 4.782321 uS - 0.009107 G
  read_volts: 0.2                       # assumed: the fit states none

  # Assumed: that source has no drift. These are of other HfOx cells (Falcone et al.), as IBM's
  # aihwkit fits them (ReRamCMONoiseModel).
  drift_us: -0.08900206
  drift_spread_us: 0.41183342
  drift_spread_growth_us: 0.04201137
