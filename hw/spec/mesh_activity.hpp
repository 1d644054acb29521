#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <vector>

#include "hw/spec/mesh_grid.hpp"

/// What the modules of a mesh count.
namespace bitfold {

/// In all other cycles the PE was starved.
struct PeTime {
  uint64_t working = 0;
  uint64_t blocked = 0;  ///< Idle while the layer of its next job had no room for its results.

  bool operator==(const PeTime&) const = default;
};

struct ClusterActivity {
  uint64_t vector_cycles = 0;
  uint64_t vector_operations = 0;
  uint64_t gather_cycles = 0;
  uint64_t bus_cycles = 0;
  uint64_t bus_bytes = 0;
  uint64_t sram_bytes = 0;      ///< Read or written.
  uint64_t sending_cycles = 0;  ///< Of the link to its router.

  bool operator==(const ClusterActivity&) const = default;
};

/// The cycles in which each output of a router carried something.
using RouterActivity = std::array<uint64_t, kSides>;

struct PortActivity {
  uint64_t cycles = 0;
  uint64_t bytes = 0;
  uint64_t sending_cycles = 0;

  bool operator==(const PortActivity&) const = default;
};

struct TaskActivity {
  uint64_t step_cycles = 0;     ///< From having a step's inputs to having its results, summed.
  uint64_t blocked_cycles = 0;  ///< Waiting for room in a reader's buffer.

  bool operator==(const TaskActivity&) const = default;
};

/// Routers and clusters that nothing can reach are not simulated, and are missing at the end.
struct MeshActivity {
  uint64_t passes = 0;
  uint64_t samples = 0;
  uint64_t halfway_samples = 0;  ///< In the first passes / 2.
  uint64_t cycles = 0;           ///< Until the last output had left the chip.
  uint64_t latency_cycles = 0;   ///< Likewise for the first pass.
  uint64_t halfway_cycles = 0;   ///< Likewise for `halfway_samples`.
  uint64_t oversize_bytes = 0;   ///< The most by which a tensor was larger than its buffer.
  PortActivity port;
  std::vector<PeTime> pes;
  std::vector<ClusterActivity> clusters;
  std::vector<RouterActivity> routers;
  std::vector<TaskActivity> tasks;

  bool operator==(const MeshActivity&) const = default;
};

/// A timeline shows only so many of the first passes.
inline constexpr uint64_t kTimelinePasses = 8;

/// Something that took time, for a timeline.
struct Span {
  enum Kind : uint32_t {
    kPass,     ///< A task's work on one pass, from its first step to its last.
    kProduct,  ///< On a bus, one product of a layer.
    kStep,     ///< One step of a task.
    kJob,      ///< One job of a PE.
  };

  Kind kind;
  uint32_t subject;  ///< The task, or of a job or a product the layer.
  uint32_t track;    ///< The context of a step, or the PE of a job.
  uint32_t pass;
  uint64_t first_cycle;
  uint64_t end_cycle;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 mistakes the comparison with 0 in it.
  auto operator<=>(const Span&) const = default;
};

}  // namespace bitfold
