#pragma once

#include "sw/data/array_source.hpp"
#include "sw/data/conversion.hpp"
#include "sw/data/sample_shape.hpp"

namespace bitfold {

/// The samples of one input of a model, from one array.
class ArraySamples final : public Samples {
 public:
  /// `beside` is the number of samples that the model's first input has, if this is another.
  ArraySamples(std::unique_ptr<ArraySource> array, const InputSpec& spec,
               const PictureOptions& options, std::optional<size_t> beside = std::nullopt);

  size_t count() const override { return fit_.is_one_sample ? 1 : array_->shape()[0]; }
  Shape sample_shape() const override { return fit_.shape; }
  bool keeps_batch_axis() const override { return fit_.keeps_batch_axis; }
  Tensor read(size_t first, size_t count) override;

  std::string name() const { return array_->name(); }
  bool has_axis_of_samples() const { return !fit_.is_one_sample; }

 private:
  void find_shape(const InputSpec& spec, std::optional<size_t> beside);
  DType byte_type_that_fits();

  std::unique_ptr<ArraySource> array_;
  SampleFit fit_;
  std::optional<Conversion> conversion_;
};

}  // namespace bitfold
