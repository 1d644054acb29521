#pragma once

#include "bitfold/compiler/tensor.hpp"

// For outputs whose size differs from sample to sample. The first axis counts the samples.
namespace bitfold {

/// The least shape that holds samples of both shapes. One of fewer axes lacks the first ones.
Shape enclosing_shape(const Shape& a, const Shape& b);

/// `samples` with zeros at the end of each axis, so that each has `sample_shape`.
Tensor padded_samples(const Tensor& samples, const Shape& sample_shape);

/// Joins the parts along their first axis, each padded to the largest.
Tensor concatenate_padded(std::vector<Tensor> parts);

Shape sample_shape_in(const Tensor& samples);

}  // namespace bitfold
