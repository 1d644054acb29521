#include "hw/model/mesh/cluster.hpp"

#include "common/arithmetic.hpp"

namespace bitfold::model {

SharedUnit::SharedUnit(const sc_core::sc_module_name& name, const Architecture& arch,
                       uint32_t width)
    : sc_module(name), time_(arch), width_(width) {
  SC_METHOD(work);
  sensitive << wake_;
  dont_initialize();
}

void SharedUnit::request(const Rank& rank, uint64_t items, std::function<void()> done) {
  const uint64_t next = time_.now() + 1;
  const uint64_t cycles = std::max<uint64_t>(1, ceil_div(items, width_));
  waiting_.push_back({rank, next, cycles, std::move(done)});
  items_ += items;
  busy_cycles_ += cycles;
  if (turn_end_ == kNever) time_.wake(wake_, next);
}

void SharedUnit::work() {
  const uint64_t now = time_.now();
  if (turn_end_ == now) {
    current_.cycles_left == 0 ? current_.done() : waiting_.push_back(std::move(current_));
    turn_end_ = kNever;
  }
  if (turn_end_ == kNever && !waiting_.empty()) {
    const auto first = std::ranges::min_element(waiting_, {}, [&](const Request& request) {
      return std::pair(request.seen_from > now, request.rank);
    });
    if (first->seen_from > now) return time_.wake(wake_, now + 1);
    std::iter_swap(first, waiting_.end() - 1);
    current_ = std::move(waiting_.back());
    waiting_.pop_back();
    const uint64_t turn = std::min(current_.cycles_left, kTurnCycles);
    current_.cycles_left -= turn;
    turn_end_ = now + turn;
  }
  time_.wake(wake_, turn_end_);
}

std::vector<Probe> SharedUnit::probes() const {
  return {{"busy", 1, [this] { return turn_end_ != kNever; }},
          {"task", 32, [this] { return current_.rank.task; }},
          {"waiting", 16, [this] { return waiting_.size(); }}};
}

Station::Station(const sc_core::sc_module_name& name, const Config& config, Endpoint endpoint)
    : sc_module(name),
      network("interface", config, endpoint),
      unit(endpoint == kPort ? "pins" : "vector_unit", config.arch,
           endpoint == kPort ? config.mesh.port_bytes_per_cycle : config.mesh.vector_lanes) {}

Cluster::Cluster(const sc_core::sc_module_name& name, const Config& config, uint32_t number,
                 uint32_t pes, std::vector<Span>* timeline)
    : Station(name, config, number),
      gather("gather", config.arch, config.mesh.gather_bytes_per_cycle),
      bus("bus", config, number * config.mesh.cluster_pes, pes, timeline) {}

ClusterActivity Cluster::activity() const {
  return {.vector_cycles = unit.busy_cycles(),
          .vector_operations = unit.items(),
          .gather_cycles = gather.busy_cycles(),
          .bus_cycles = bus.busy_cycles(),
          .bus_bytes = bus.bytes(),
          .sram_bytes = sram_bytes + network.bytes(),
          .sending_cycles = network.sending_cycles()};
}

}  // namespace bitfold::model
