#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bitfold/compiler/samples.hpp"

namespace bitfold {

/// The samples of a simulation. `open_inputs`, `samples_of` and their like give `samples`.
struct Dataset {
  std::shared_ptr<Samples> samples;
  /// Empty, or the true class of every sample; for sequences, each sample's classes in turn.
  std::vector<int64_t> labels;
  std::optional<size_t> limit;  ///< Run only so many of the first samples.

  Path source = "the inputs";  ///< What messages and the report call the samples.
  Path labels_source = "the labels";
  bool synthetic = false;  ///< The report then says that the samples are not real ones.

  /// How many samples will run.
  size_t count() const;
};

}  // namespace bitfold
