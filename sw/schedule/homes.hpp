#pragma once

#include <vector>

#include "hw/spec/mesh_grid.hpp"

namespace bitfold {

/// What something asks of the cluster in which it runs, in one pass.
struct ClusterLoad {
  double vector_cycles = 0;
  double gather_cycles = 0;
  double bus_cycles = 0;
  double sending_cycles = 0;
  double receiving_cycles = 0;
  double sram_bytes = 0;

  void add(const ClusterLoad& other);
  double busiest() const;
};

/// What a task exchanges with a place that is known by the time the task gets its own.
struct Exchange {
  enum Kind { kEndpoint, kEarlierTask };

  Kind kind;
  uint32_t with;
  double sent_cycles = 0;
  double received_cycles = 0;
};

struct TaskLoad {
  bool at_port = false;
  ClusterLoad own;
  std::vector<Exchange> exchanges;
};

struct Homes {
  std::vector<Endpoint> of_task;
  std::vector<ClusterLoad> clusters;
  double busiest_cycles = 0;  ///< Of all clusters and links.
};

/// Gives each task the cluster that keeps its traffic short and the loads even. `clusters` has the
/// loads of the layers' parts, for each cluster that may be used. `cycles` is the time of a pass,
/// and `sram_weight`, about 1, says how much an even use of SRAM matters.
Homes choose_homes(const std::vector<TaskLoad>& tasks, std::vector<ClusterLoad> clusters,
                   const MeshGrid& grid, double cycles, double sram_weight);

}  // namespace bitfold
