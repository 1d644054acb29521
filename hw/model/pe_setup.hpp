#pragma once

#include <cstdint>

#include "bitfold/hw/spec/architecture.hpp"
#include "bitfold/hw/spec/devices.hpp"

namespace bitfold::model {

/// kCycle clocks every block; kTlm annotates time. Results, cycles and counters are equal.
enum class Level { kTlm, kCycle };

struct PeSetup {
  Architecture arch;
  Level level = Level::kTlm;
  Devices devices;
  uint64_t seed = 0;  ///< Give each PE its own, or they will all have the same faults.
};

}  // namespace bitfold::model
