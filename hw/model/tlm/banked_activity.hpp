#pragma once

#include <map>

#include "hw/model/tlm/live_slices.hpp"

namespace bitfold::model {

/// What the clocked blocks of the banked datapath would count for a job. Its stages overlap, so it
/// works out the cycle in which each group enters them, but nothing of the cycles in between.
class BankedActivity {
 public:
  BankedActivity(const PeState& state, const Job& job, std::span<const PlaneTables> planes);

  /// All counters but the ADC clips. Only with `job.skip_zeros` do the inputs matter.
  Counters of_job(const Job& job, std::span<const uint8_t> inputs);

 private:
  struct Ou {
    uint32_t activation_cycles = 1;
    uint32_t beats = 0;
  };

  /// The turns in which a group's OUs are activated, if nothing makes them wait.
  struct Turns {
    uint64_t before_last = 0;  // Cycles of all but the last, which pass until the next group.
    uint64_t last = 0;
    int64_t stalls = 0;  // Its own beats, less those that its activations hide.
  };

  struct Plane {
    PlaneTotals totals;
    std::vector<Ou> ous;
    std::vector<uint32_t> gather_cycles;  // By group.
    /// By group, then by whether the group before it was skipped, then by its number of slices.
    std::vector<Turns> turns;
    Counters every_vector;  // The row table, and the merge.
  };

  class CuSchedule;

  static constexpr size_t kSliceCounts = 9;

  static void add_turns(Plane& plane, size_t group, uint32_t fewest, uint32_t most);
  static void count_block(const Plane& plane, size_t vectors, std::span<const LiveGroup> live,
                          Counters& counters);
  Counters schedule(const Job& job, std::span<const uint8_t> inputs) const;

  const Architecture& arch_;
  std::vector<Plane> planes_;               // Those that have OUs.
  std::map<uint32_t, Counters> by_length_;  // Without skipping, jobs of one length count alike.
};

}  // namespace bitfold::model
