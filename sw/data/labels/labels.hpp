#pragma once

#include <functional>

#include "bitfold/compiler/samples.hpp"

namespace bitfold {

/// Whether the model gives so many classes for each sample, which is more than one.
using TakesSequence = std::function<bool(size_t length)>;

/// Like `read_labels`, but a sample's row may be a sequence of classes. These follow one another.
std::vector<int64_t> read_labels_or_sequences(const Path& path, const Samples& samples,
                                              const TakesSequence& takes_sequence);

}  // namespace bitfold
