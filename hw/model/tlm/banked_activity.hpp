#pragma once

#include <map>

#include "hw/model/tlm/banked_turns.hpp"

namespace bitfold::model {

/// What the clocked blocks of the banked datapath would count for a job. Its stages overlap, so it
/// works out the cycle in which each group enters them, but nothing of the cycles in between.
class BankedActivity {
 public:
  BankedActivity(const PeState& state, const Job& job, std::span<const PlaneTables> planes);

  /// All counters but the ADC clips. Only with `job.skip_zeros` do the inputs matter.
  Counters of_job(const Job& job, std::span<const uint8_t> inputs);

 private:
  Counters schedule(const Job& job, std::span<const uint8_t> inputs) const;

  const Architecture& arch_;
  Counters every_vector_;                   // The row tables, and the merge.
  std::vector<BankedPlane> planes_;         // Those that have OUs.
  std::map<uint32_t, Counters> by_length_;  // Without skipping, jobs of one length count alike.
};

}  // namespace bitfold::model
