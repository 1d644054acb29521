# Cells of Wan et al., "A compute-in-memory chip based on resistive random-access memory",
# Nature 608, 2022, as IBM's aihwkit fits them (ReRamWan2022NoiseModel).
devices:
  on_us: 40
  on_off_ratio: 0       # the fit starts at 0 uS
  read_volts: 0.5       # as CiMLoop models the same chip
  # After a second, a day and two days. The cells spread as they relax, and their mean stays.
  errors_us: "1: 0.348 16.03 -43.853 45.393 -16.815;
    86400: 0.701 22.086 -50.773 47.095 -16.458;
    172800: 0.782 20.274 -43.507 37.062 -11.934"
