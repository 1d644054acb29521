#pragma once

#include <map>
#include <memory>
#include <optional>

#include "bitfold/hw/model/clock_period.hpp"
#include "bitfold/hw/model/core.hpp"
#include "bitfold/hw/model/tlm/activity.hpp"
#include "bitfold/hw/model/tlm/segment_program.hpp"

namespace bitfold::model {

/// The `tlm` level: a job is computed at once, and ends after the cycles that it would have taken.
/// Segments are translated on first use, as an instruction-set simulator translates code.
class TimedCore : public Core {
 public:
  explicit TimedCore(PeState& state) : state_(state), period_(state.arch) {}

  void start(const Job& job, EndAfter end_after) override;
  void reprogrammed() override { translations_.clear(); }

 private:
  struct Translation {
    Activity activity;
    std::unique_ptr<SegmentProgram> program;
    /// Without skipping, every vector counts the same: by inner loop, then by signed inputs.
    std::map<std::pair<bool, bool>, Counters> fixed_counts;
  };

  Translation& translation_for(const Job& job);

  PeState& state_;
  const ClockPeriod period_;
  std::map<std::pair<uint32_t, Direction>, Translation> translations_;
};

}  // namespace bitfold::model
