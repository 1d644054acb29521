#pragma once

#include "sw/schedule/tasks.hpp"

namespace bitfold {

/// Rows from `first` to before `end`.
struct Rows {
  int64_t first = 0;
  int64_t end = 1;

  int64_t count() const { return end - first; }
  bool operator==(const Rows&) const = default;
};

/// A value on its way from one task to another.
struct Channel {
  ValueId value;
  Profile::Value facts;
  size_t writer;
  size_t reader;
  int axis;                  ///< kWhole: the tensor is one row.
  std::vector<Rows> writes;  ///< For each step of the writer.
  std::vector<Rows> reads;   ///< For each step of the reader.

  int64_t rows() const { return writes.back().end; }
  uint64_t row_bytes() const { return facts.bytes / rows(); }

  /// The rows that a step of the reader waits for, and those that are free once it has them. The
  /// last step takes even the rows that no window reaches.
  int64_t awaited(size_t step) const { return step + 1 < reads.size() ? reads[step].end : rows(); }
  int64_t released(size_t step) const {
    return step + 1 < reads.size() ? std::min(reads[step + 1].first, reads[step].end) : rows();
  }
};

struct MeshTask {
  size_t steps = 1;
  std::vector<size_t> inputs;  ///< Channels.
  std::vector<size_t> outputs;
  std::vector<uint32_t> layers;

  /// Each takes a tensor for each input, and gives one for each output; of the last task, for each
  /// output of the network. Bands at the edge of a picture have programs of their own.
  std::vector<Interpreter> programs;
  std::vector<uint32_t> program_of_step;
  /// The rows of the first node's output that each step makes.
  std::vector<Rows> bands;
};

/// What the tasks of a schedule exchange and do, step by step.
struct Dataflow {
  std::vector<MeshTask> tasks;
  std::vector<Channel> channels;
};

/// Throws an InputError, without a place, if the tasks do not fit the graph.
Dataflow make_dataflow(const std::vector<TaskImage>& tasks, const Profile& profile);

}  // namespace bitfold
