#pragma once

#include <compare>

#include "hw/model/clock_period.hpp"

/// The modules of a mesh have no clock, and wake only when there is something to do. What one asks
/// of another in a cycle is seen in the next, and served in the order of its Rank. No result
/// therefore depends on the order in which the kernel runs the processes of one instant, which
/// changes with the level of the PEs.
namespace bitfold::model {

inline constexpr uint64_t kNever = UINT64_MAX;

class Timebase : public ClockPeriod {
 public:
  using ClockPeriod::ClockPeriod;

  uint64_t now() const { return cycles_in(sc_core::sc_time_stamp()); }

  /// `cycle` is in the future. Of several notifications the earliest wins.
  void wake(sc_core::sc_event& event, uint64_t cycle) const {
    if (cycle != kNever) event.notify(times(cycle) - sc_core::sc_time_stamp());
  }
};

/// Whose work something is. Of several, the oldest pass goes first.
struct Rank {
  uint64_t pass = 0;
  uint32_t task = 0;
  uint32_t step = 0;
  uint64_t chunk = 0;   ///< From 1; 0 for the step's own work.
  uint32_t detail = 0;  ///< Tells apart what is equal in all of the above.

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 mistakes the comparison with 0 in it.
  auto operator<=>(const Rank&) const = default;

  Rank with_detail(uint32_t other) const { return {pass, task, step, chunk, other}; }
};

/// Adds up the cycles in which it runs.
class Stopwatch {
 public:
  void start(uint64_t now) { since_ = now; }
  void stop(uint64_t now) { total_ = read(now), since_ = kNever; }
  bool running() const { return since_ != kNever; }
  uint64_t read(uint64_t now) const { return total_ + (running() ? now - since_ : 0); }

 private:
  uint64_t total_ = 0;
  uint64_t since_ = kNever;
};

}  // namespace bitfold::model
