#pragma once

#include <cmath>
#include <cstdint>

#include "hw/spec/cell_figures.hpp"

namespace bitfold::model {

/// A current or conductance in 1/1024 of a step. Integers add up the same in any order, so both
/// levels agree; the largest bit line that a configuration allows still fits with its errors.
using Current = int32_t;
inline constexpr Current kStep = 1 << kCurrentFractionBits;

inline Current to_current(double steps) {
  return static_cast<Current>(std::floor(steps * kStep + 0.5));
}

/// An ADC whose range is not its number of codes. Each direction is one product in single
/// precision, rounded to the nearest integer, which scalar and SIMD code do alike.
struct AdcScale {
  explicit AdcScale(const Architecture& arch)
      : codes_per_current(
            static_cast<float>(1.0 * arch.max_adc_code() / arch.adc_top_sum() / kStep)),
        steps_per_code(static_cast<float>(1.0 * arch.adc_top_sum() / arch.max_adc_code())) {}

  /// Beyond any code, and within 32 bits.
  static constexpr float kFarCode = 1 << 20;

  float codes_per_current;
  float steps_per_code;
};

}  // namespace bitfold::model
