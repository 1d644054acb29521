#include "hw/model/mesh/router.hpp"

#include "hw/model/mesh/router_grid.hpp"

namespace bitfold::model {

Router::Router(const sc_core::sc_module_name& name, const Config& config, const MeshGrid& grid,
               uint32_t number, const std::array<bool, kSides>& sides)
    : sc_module(name), time_(config.arch) {
  for (int side = 0; side < kSides; ++side) {
    if (!sides[side]) continue;
    Port& port = ports_[side];
    const std::string side_name(kSideNames[side]);
    port.output = std::make_unique<LinkOutput>(side_name + "_out", config, wake_);
    port.input = std::make_unique<LinkInput>(
        side_name + "_in", time_,
        [this, &port, grid, number](std::unique_ptr<Packet> packet, uint64_t cycle) {
          const Side way_out = grid.side_towards(number, packet->target);
          port.queue.push_back({std::move(packet), cycle, way_out});
          if (port.queue.size() == 1) time_.wake(wake_, port.head_ready());
        });
  }
  SC_METHOD(switch_packets);
  sensitive << wake_;
  dont_initialize();
}

void Router::switch_packets() {
  const uint64_t now = time_.now();
  for (const Port& port : ports_) {
    if (port.head_ready() <= now) serve(port.queue.front().way_out, now);
  }
  uint64_t next = kNever;
  for (const Port& port : ports_) {
    if (traced_ && port.output && port.output->free_cycle() > now)
      next = std::min(next, port.output->free_cycle());
    if (!port.queue.empty())
      next = std::min(next, output(port.queue.front().way_out).next_chance(port.head_ready()));
  }
  time_.wake(wake_, next);
}

void Router::serve(Side side, uint64_t now) {
  Port& out = ports_[side];
  if (out.output->next_chance(now) > now) return;
  // Some input wants this output, or it would not be served.
  Port* in = nullptr;
  do {
    out.last_served = (out.last_served + 1) % kSides;
    in = &ports_[out.last_served];
  } while (in->head_ready() > now || in->queue.front().way_out != side);
  std::unique_ptr<Packet> packet = std::move(in->queue.front().packet);
  in->queue.pop_front();
  in->read_until = now + packet->link_cycles;
  in->input->free_place(*packet, in->read_until);
  out.output->send(std::move(packet), now);
}

RouterActivity Router::activity() const {
  RouterActivity cycles{};
  for (int side = 0; side < kSides; ++side) {
    if (ports_[side].output) cycles[side] = ports_[side].output->busy_cycles();
  }
  return cycles;
}

std::vector<Probe> Router::probes() const {
  traced_ = true;
  std::vector<Probe> probes;
  for (int side = 0; side < kSides; ++side) {
    const Port& port = ports_[side];
    if (!port.output) continue;
    const std::string side_name(kSideNames[side]);
    probes.push_back({side_name + "_queue", 8, [&port] { return port.queue.size(); }});
    probes.push_back({side_name + "_busy", 1,
                      [this, &port] { return port.output->free_cycle() > time_.now(); }});
    probes.push_back({side_name + "_data", 64, [&port] { return port.output->first_bytes(); }});
  }
  return probes;
}

RouterGrid::RouterGrid(const Config& config, const MeshGrid& grid, uint32_t clusters) {
  const uint32_t count = (grid.row_of(clusters - 1) + 1) * grid.columns();
  const auto neighbour = [&](uint32_t router, int side) {
    return grid.neighbour(router, static_cast<Side>(side)).value_or(count);
  };
  for (uint32_t number = 0; number < count; ++number) {
    std::array<bool, kSides> sides{};
    for (int side = 0; side < kLocal; ++side) sides[side] = neighbour(number, side) < count;
    sides[kWest] |= number == MeshGrid::router_of(kPort);
    sides[kLocal] = number < clusters;
    routers_.push_back(std::make_unique<Router>(("router" + std::to_string(number)).c_str(), config,
                                                grid, number, sides));
  }
  for (uint32_t number = 0; number < count; ++number) {
    for (const Side side : {kNorth, kEast, kSouth, kWest}) {
      if (const uint32_t next = neighbour(number, side); next < count)
        routers_[number]->output(side).socket.bind(routers_[next]->input(opposite(side)).socket);
    }
  }
}

void RouterGrid::attach(Endpoint endpoint, NetworkInterface& interface) {
  Router& router = *routers_[MeshGrid::router_of(endpoint)];
  const Side side = endpoint == kPort ? kWest : kLocal;
  interface.output().socket.bind(router.input(side).socket);
  router.output(side).socket.bind(interface.input().socket);
}

std::vector<RouterActivity> RouterGrid::activity() const {
  std::vector<RouterActivity> all;
  all.reserve(routers_.size());
  for (const auto& router : routers_) all.push_back(router->activity());
  return all;
}

}  // namespace bitfold::model
