#pragma once

#include <optional>

#include "bitfold/compiler/samples.hpp"

namespace bitfold {

/// How an array divides into a model's samples.
struct SampleFit {
  Shape shape;                    ///< Of a sample, as the model takes it.
  bool is_one_sample = false;     ///< The array has no axis of samples.
  bool order_assumed = false;     ///< Flat rows, whose channels could be stored first or last.
  bool keeps_batch_axis = false;  ///< Each sample is stored with the model's batch axis.
  size_t samples_axis = 0;        ///< Unless it is the first, it has to be moved there.
};

/// Nothing if the array does not fit, or is empty. `are_pixels`: its samples are pictures.
/// `beside` is the number of samples that another input has.
std::optional<SampleFit> fit_samples(const Shape& whole, const InputSpec& spec, bool are_pixels,
                                     std::optional<size_t> beside = std::nullopt);

}  // namespace bitfold
