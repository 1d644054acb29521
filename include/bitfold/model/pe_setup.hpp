#pragma once

#include <cstdint>
#include <vector>

#include "bitfold/spec/architecture.hpp"
#include "bitfold/spec/devices.hpp"
#include "bitfold/spec/timing.hpp"

namespace bitfold::model {

/// kCycle clocks every block; kTlm annotates time. Results, cycles and counters are equal.
enum class Level { kTlm, kCycle };

/// What a PE is built from. `load_config` gives an `arch` and `devices`.
struct PeSetup {
  Architecture arch;
  Level level = Level::kTlm;
  Devices devices;
  uint64_t seed = 0;  ///< Give each PE its own, or they will all have the same faults.
  PeTiming timing{};  ///< From `pe_timing`. By default a read and a conversion take a cycle each.
  std::vector<ListedFault> faults{};  ///< This PE's part of `devices.fault_map`.
};

}  // namespace bitfold::model
