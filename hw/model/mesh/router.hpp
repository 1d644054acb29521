#pragma once

#include "bitfold/model/probe.hpp"
#include "hw/model/mesh/link.hpp"
#include "hw/spec/mesh_activity.hpp"

namespace bitfold::model {

/// A router with a queue at each input, and virtual cut-through: a packet moves on as soon as its
/// header is here, its output is free and the next queue has a place for all of it. Each output
/// serves the inputs in turn.
class Router : public sc_core::sc_module, public Probed {
 public:
  SC_HAS_PROCESS(Router);
  /// It has sockets on those sides for which `sides` is true.
  Router(const sc_core::sc_module_name& name, const Config& config, const MeshGrid& grid,
         uint32_t number, const std::array<bool, kSides>& sides);

  LinkInput& input(Side side) { return *ports_[side].input; }
  LinkOutput& output(Side side) { return *ports_[side].output; }

  RouterActivity activity() const;
  std::vector<Probe> probes() const override;

 private:
  struct Queued {
    std::unique_ptr<Packet> packet;
    uint64_t arrival;
    Side way_out;
  };
  struct Port {
    std::unique_ptr<LinkInput> input;
    std::deque<Queued> queue;
    uint64_t read_until = 0;  // The queue gives one packet at a time.
    std::unique_ptr<LinkOutput> output;
    int last_served = 0;

    uint64_t head_ready() const {
      return queue.empty() ? kNever : std::max(queue.front().arrival, read_until);
    }
  };

  void switch_packets();
  void serve(Side side, uint64_t now);

  const Timebase time_;
  std::array<Port, kSides> ports_;
  sc_core::sc_event wake_;
  mutable bool traced_ = false;  // Then it also wakes when a link falls idle, to show that.
};

}  // namespace bitfold::model
