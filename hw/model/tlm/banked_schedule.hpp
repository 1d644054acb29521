#pragma once

#include "hw/model/tlm/banked_turns.hpp"

namespace bitfold::model {

/// For each vector, the first cycle in which the blocks can see that a step is done with it.
struct VectorTimes {
  explicit VectorTimes(const Job& job)
      : loaded(job.vectors),
        gathered(job.vectors),
        routed(job.vectors),
        banks_free(job.vectors + 2) {
    banks_free[0] = banks_free[1] = job.segment.cols;  // A job begins by clearing both sets.
  }

  std::vector<uint64_t> loaded;
  std::vector<uint64_t> gathered;  ///< By the slowest CU, as is the next.
  std::vector<uint64_t> routed;
  std::vector<uint64_t> banks_free;  ///< When the vector two before it is merged.
};

/// Takes one banked CU through a job. Where two vectors meet, it may wait for the loader or the
/// merger, so it goes a turn at a time. In between, it takes the time of the FreeRun.
class CuSchedule {
 public:
  /// `live` is scratch space.
  CuSchedule(const BankedPlane& plane, std::vector<LiveGroup>& live, VectorTimes& times,
             Counters& counters)
      : plane_(plane),
        groups_(plane.totals.groups),
        live_(live),
        times_(times),
        counters_(counters) {}

  /// Counts the events of the next `vectors` vectors, which make a block.
  void begin_block(const LiveSlices& slices, size_t vectors);

  void enter_first_ou(uint32_t vector);
  void enter_other_ous();
  void enter_nothing();

 private:
  /// What one stage holds: an OU, a skipped group, or nothing.
  struct Work {
    bool valid = false;
    bool last = false;
    uint32_t vector = 0;
    uint32_t beats = 0;
    uint64_t activating_cycles = 0;
  };

  uint32_t slices_of(size_t group) const { return live_[group].count[vector_ % kBlockVectors]; }
  uint32_t entries_of(size_t group) const { return slices_of(group) > 0 ? groups_[group].ous : 1; }
  /// What entered the stages `turns` turns before the newest, 2 at most.
  Work& stage(uint32_t turns) { return stages_[(newest_ - turns) % stages_.size()]; }
  void push(size_t group, uint32_t entry);

  /// The block's counts take each vector alone.
  void count_overlap_with_last_vector();
  void enter_group(size_t group);
  /// These two are for turns in which nothing can wait for the merger.
  void enter_rest_of_group(size_t group, uint32_t entered);
  void skip_to_last_but_one(size_t from_group);

  /// Begins the turn of what was pushed last, not before `earliest`. Returns that cycle.
  uint64_t begin_turn(uint64_t earliest);

  const BankedPlane& plane_;
  std::span<const GroupTotals> groups_;
  std::vector<LiveGroup>& live_;
  VectorTimes& times_;
  Counters& counters_;

  FreeRun free_run_;
  uint32_t vector_ = 0;
  int selected_lane_ = -1;
  std::array<Work, 4> stages_;
  uint32_t newest_ = 0;
  uint64_t entry_offered_ = banked::kEntryLatency;
  uint64_t gatherer_free_ = 0;
  uint64_t turn_ends_ = 0;
};

}  // namespace bitfold::model
