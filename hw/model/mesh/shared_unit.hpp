#pragma once

#include <functional>
#include <vector>

#include "bitfold/model/probe.hpp"
#include "hw/model/mesh/timebase.hpp"

namespace bitfold::model {

/// Something that handles `width` items a cycle, for one user at a time: a vector unit, a gather
/// engine, or the pins of the port. Long work is done in turns, so that it holds up nobody for
/// long.
class SharedUnit : public sc_core::sc_module, public Probed {
 public:
  SC_HAS_PROCESS(SharedUnit);
  SharedUnit(const sc_core::sc_module_name& name, const Architecture& arch, uint32_t width);

  /// Calls `done`, which must not wait, once the items have been handled. That takes a cycle at
  /// least.
  void request(const Rank& rank, uint64_t items, std::function<void()> done);

  uint64_t busy_cycles() const { return busy_cycles_; }
  uint64_t items() const { return items_; }
  std::vector<Probe> probes() const override;

 private:
  static constexpr uint64_t kTurnCycles = 256;

  struct Request {
    Rank rank;
    uint64_t seen_from;
    uint64_t cycles_left;
    std::function<void()> done;
  };

  void work();

  const Timebase time_;
  const uint32_t width_;
  sc_core::sc_event wake_;
  std::vector<Request> waiting_;
  Request current_{};
  uint64_t turn_end_ = kNever;
  uint64_t busy_cycles_ = 0;
  uint64_t items_ = 0;
};

}  // namespace bitfold::model
