#pragma once

#include "bitfold/model/pe_setup.hpp"
#include "hw/spec/stuck_cells.hpp"
#include "sw/faults/fault_map.hpp"

namespace bitfold {

/// What each PE of a chip is built from. They differ in their seeds and listed faults.
class PeSetups {
 public:
  /// `config` must outlive the object.
  PeSetups(const Config& config, model::Level level)
      : config_(config), level_(level), faults_(config) {}

  model::PeSetup of(uint32_t pe) const {
    return {config_.arch,       level_,           config_.devices, pe_seed(config_.seed, pe),
            pe_timing(config_), faults_.of_pe(pe)};
  }

 private:
  const Config& config_;
  model::Level level_;
  FaultMap faults_;
};

}  // namespace bitfold
