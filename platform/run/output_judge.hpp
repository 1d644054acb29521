#pragma once

#include "common/shared_memory.hpp"
#include "platform/run/run.hpp"
#include "platform/run/scoring.hpp"
#include "sw/data/relative_error.hpp"

namespace bitfold {

/// Takes the chip's outputs: stores them, and holds them against the integer reference, the float
/// model and the labels. Make it before the workers are forked; each may then record its passes.
class OutputJudge {
 public:
  OutputJudge(const Program& program, const Dataset& dataset, const RunOptions& options);

  /// One pass from sample `first`, as Network::run_all takes and gives it. `expected` is what the
  /// network gives on the integer reference.
  void record(size_t first, const std::vector<Tensor>& inputs, const Outputs& outputs,
              const Outputs& expected, RunTotals& totals) const;

  /// For the parent, once the workers' totals are added up.
  void finish(RunTotals& totals) const;

 private:
  /// Of one output in one pass. They are added up in order, so `--jobs` cannot change the sums.
  struct PassErrors {
    SquaredError chip;
    SquaredError reference;
  };

  std::span<PassErrors> errors_of_pass(size_t pass) const;

  const Dataset& dataset_;
  const RunOptions& options_;
  size_t samples_per_pass_;
  size_t passes_;
  size_t outputs_;
  std::optional<Scoring> scoring_;
  bool has_float_model_;
  std::optional<FloatModel> float_model_;  ///< Empty where the integer reference is just that.
  SharedMemory errors_;
};

}  // namespace bitfold
