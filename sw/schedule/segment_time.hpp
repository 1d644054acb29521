#pragma once

#include "bitfold/compiler/image.hpp"

namespace bitfold {

/// The cycles for which a job keeps a PE from other work.
struct SegmentTime {
  double per_job = 0;
  double per_vector = 0;

  double of(double jobs, double vectors) const { return jobs * per_job + vectors * per_vector; }
};

/// An estimate from the segment's tables: it includes the waits for crossbars, ADCs and output
/// ports. With `inputs.skip_zeros`, it is the mean for the layer's `typical` vectors, if there are
/// any.
SegmentTime estimate_segment_time(const SegmentImage& segment, const LayerImage& layer,
                                  const InputVectors& typical, const Config& config);

}  // namespace bitfold
