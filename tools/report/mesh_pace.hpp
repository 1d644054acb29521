#pragma once

#include <string>

#include "bitfold/compiler.hpp"
#include "hw/spec/mesh_activity.hpp"

namespace bitfold {

/// The busiest of one kind of part.
struct BusyPart {
  std::string kind;
  std::string name;
  std::string remedy;  ///< The key that gives it more to work with.
  double load = 0;     ///< The share of the time for which it works.
};

/// How fast a mesh runs once its pipeline is full, and why no faster.
struct MeshPace {
  MeshPace(const Program& program, const MeshActivity& steady);

  /// For a part that worked so many cycles of the steady run.
  double load_of(uint64_t cycles) const { return static_cast<double>(cycles) / steady_cycles; }

  double sample_cycles = 0;  ///< Between two samples.
  double steady_cycles = 0;  ///< What all samples of the steady run take at that pace.
  std::vector<BusyPart> parts;
  BusyPart bottleneck;
};

}  // namespace bitfold
