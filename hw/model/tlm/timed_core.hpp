#pragma once

#include <map>
#include <tuple>
#include <variant>

#include "hw/model/clock_period.hpp"
#include "hw/model/core.hpp"
#include "hw/model/tlm/activity.hpp"
#include "hw/model/tlm/banked_activity.hpp"
#include "hw/model/tlm/segment_program.hpp"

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
    SegmentProgram program;
    /// On the direct datapath without skipping, every vector counts the same, and the activity need
    /// not be kept.
    std::variant<Counters, Activity, BankedActivity> counts;
  };

  Translation& translation_for(const Job& job);

  PeState& state_;
  const ClockPeriod period_;
  /// By segment and by every bit of MODE.
  std::map<std::tuple<uint32_t, Direction, bool, bool, bool>, Translation> translations_;
};

}  // namespace bitfold::model
