# No measured device. Every model starts from these figures; docs/devices.md explains the keys.
devices:
  on_off_ratio: 0
  on_us: 100            # 10 kilo-ohms, the default of MNSIM 2.0 (Zhu et al., GLSVLSI 2020)
  read_volts: 0
  errors_us: none
  drift_us: 0
  drift_spread_us: 0
  drift_spread_growth_us: 0
