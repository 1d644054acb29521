#include "sw/schedule/homes.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace bitfold {
namespace {

constexpr std::array kCycleFields{&ClusterLoad::vector_cycles, &ClusterLoad::gather_cycles,
                                  &ClusterLoad::bus_cycles, &ClusterLoad::sending_cycles,
                                  &ClusterLoad::receiving_cycles};

class HomeChooser {
 public:
  HomeChooser(std::vector<ClusterLoad> clusters, const MeshGrid& grid, double cycles,
              double sram_weight, double even_sram_bytes)
      : grid_(grid),
        cycles_(cycles),
        sram_weight_(sram_weight),
        even_sram_bytes_(even_sram_bytes),
        homes_{{}, std::move(clusters)} {}

  void place(const TaskLoad& task) {
    Endpoint best = kPort;
    double least = HUGE_VAL;
    for (Endpoint cluster = 0; !task.at_port && cluster < homes_.clusters.size(); ++cluster) {
      if (const double cost = cost_of(task, cluster); cost < least) least = cost, best = cluster;
    }
    homes_.of_task.push_back(best);
    if (best != kPort) homes_.clusters[best].add(task.own);
    for (const Exchange& exchange : task.exchanges) {
      add_traffic(best, peer_of(exchange), exchange.sent_cycles);
      add_traffic(peer_of(exchange), best, exchange.received_cycles);
    }
  }

  Homes finish() {
    double& most = homes_.busiest_cycles;
    for (const ClusterLoad& load : homes_.clusters) most = std::max(most, load.busiest());
    for (const auto& link : links_) most = std::max(most, link.second);
    return std::move(homes_);
  }

 private:
  Endpoint peer_of(const Exchange& exchange) const {
    return exchange.kind == Exchange::kEndpoint ? exchange.with : homes_.of_task[exchange.with];
  }

  /// It grows slowly while a cluster has time to spare, and steeply once it would set the pace.
  double strain(const ClusterLoad& load) const {
    double sum = sram_weight_ * std::pow(load.sram_bytes / even_sram_bytes_, 3) / 4;
    for (const auto field : kCycleFields) sum += 4 * std::pow(load.*field / cycles_, 3);
    return sum;
  }

  double cost_of(const TaskLoad& task, Endpoint cluster) const {
    constexpr double kCostOfABusyLink = 0.25;
    ClusterLoad after = homes_.clusters[cluster];
    after.add(task.own);
    double link_cycles = 0;
    for (const Exchange& exchange : task.exchanges) {
      const Endpoint peer = peer_of(exchange);
      if (peer == cluster) continue;
      after.sending_cycles += exchange.sent_cycles;
      after.receiving_cycles += exchange.received_cycles;
      link_cycles +=
          (exchange.sent_cycles + exchange.received_cycles) * (grid_.hops(cluster, peer) + 1);
    }
    return strain(after) - strain(homes_.clusters[cluster]) +
           kCostOfABusyLink * link_cycles / cycles_;
  }

  void add_traffic(Endpoint from, Endpoint to, double cycles) {
    if (from == to) return;
    if (from != kPort) homes_.clusters[from].sending_cycles += cycles;
    if (to != kPort) homes_.clusters[to].receiving_cycles += cycles;
    for (uint32_t at = MeshGrid::router_of(from); at != MeshGrid::router_of(to);) {
      const Side side = grid_.side_towards(at, to);
      links_[{at, side}] += cycles;
      at = *grid_.neighbour(at, side);
    }
  }

  const MeshGrid& grid_;
  const double cycles_;
  const double sram_weight_;
  const double even_sram_bytes_;
  Homes homes_;
  std::map<std::pair<uint32_t, Side>, double> links_;
};

}  // namespace

void ClusterLoad::add(const ClusterLoad& other) {
  for (const auto field : kCycleFields) this->*field += other.*field;
  sram_bytes += other.sram_bytes;
}

double ClusterLoad::busiest() const {
  double most = 0;
  for (const auto field : kCycleFields) most = std::max(most, this->*field);
  return most;
}

Homes choose_homes(const std::vector<TaskLoad>& tasks, std::vector<ClusterLoad> clusters,
                   const MeshGrid& grid, double cycles, double sram_weight) {
  double all_bytes = 0;
  double largest_bytes = 1;
  for (const ClusterLoad& load : clusters) all_bytes += load.sram_bytes;
  for (const TaskLoad& task : tasks) {
    all_bytes += task.own.sram_bytes;
    largest_bytes = std::max(largest_bytes, task.own.sram_bytes);
  }
  const double even_bytes = std::max(largest_bytes, all_bytes / std::ssize(clusters));
  HomeChooser chooser(std::move(clusters), grid, cycles, sram_weight, even_bytes);
  for (const TaskLoad& task : tasks) chooser.place(task);
  return chooser.finish();
}

}  // namespace bitfold
