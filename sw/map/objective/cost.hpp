#pragma once

#include "bitfold/spec/compiler_settings.hpp"

namespace bitfold {

/// What one input vector is expected to take of the PEs.
struct Cost {
  double energy_pj = 0;
  double cycles = 0;

  Cost& operator+=(const Cost& other) {
    energy_pj += other.energy_pj;
    cycles += other.cycles;
    return *this;
  }
  Cost operator*(double times) const { return {energy_pj * times, cycles * times}; }

  /// In picojoules, if a cycle is worth so many.
  double at(double cycle_pj) const { return energy_pj + cycle_pj * cycles; }

  /// Less is better. Objective `ous` stands for energy here.
  double value(Objective objective) const {
    constexpr double kTieCyclesPerPj = 1e-6;
    if (objective == Objective::kTime) return cycles + kTieCyclesPerPj * energy_pj;
    return objective == Objective::kEdp ? energy_pj * cycles : energy_pj;
  }
};

}  // namespace bitfold
