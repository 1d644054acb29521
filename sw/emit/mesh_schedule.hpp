#pragma once

#include <cstdint>
#include <vector>

namespace bitfold {

inline constexpr int kMostContexts = 32;

/// A layer has no more copies than the vectors of so many passes.
inline constexpr uint64_t kMostPassesInALayer = 8;

/// Nodes of the graph that run together, step after step, in one place.
struct TaskImage {
  enum Kind : uint8_t { kInput, kNodes, kOutputs };

  /// The memory for one of the task's inputs.
  struct Buffer {
    uint64_t rows;       ///< A tensor that is not cut into rows counts as one.
    uint64_t row_bytes;  ///< An estimate, where the data decides a tensor's size.
  };

  Kind kind = kNodes;
  std::vector<uint32_t> nodes;  ///< Places in the graph; of kInput, the number of that input.
  int32_t axis = -1;            ///< Of the first node's rows. -1: one step takes the whole tensor.
  uint32_t band = 1;            ///< Rows in a step.
  uint32_t cluster = 0;         ///< Only for kNodes; the others run at the off-chip port.
  uint32_t contexts = 1;        ///< Steps that can be under way at once.
  std::vector<Buffer> buffers;
};

/// The programs of a mesh's clusters. A task reads only from those before it.
struct MeshSchedule {
  std::vector<TaskImage> tasks;
  std::vector<uint32_t> chunk_vectors;  ///< By layer: the most vectors in a job.
  uint32_t chunks_in_flight = 1;        ///< For each copy of a layer.
  std::vector<uint64_t> sram_bytes;     ///< What each cluster needs, up to the last that is used.
  uint64_t estimated_cycles = 0;        ///< Of the busiest part, for one pass.
};

}  // namespace bitfold
