#pragma once

#include "bitfold/compiler/samples.hpp"

namespace bitfold {

/// The axis of a sample that holds its channels: the first or the last, whichever can have
/// `channels` entries.
std::optional<size_t> channel_axis(const Shape& sample_shape, int64_t channels);

/// Turns stored values into a model's input. Its InputErrors name no file.
class Conversion {
 public:
  /// `pixels`: the stored values are the bytes of a picture.
  Conversion(DType target, const Shape& sample_shape, const PictureOptions& options, bool pixels);

  DType target() const { return target_; }

  void allow_infinities() { allows_infinities_ = true; }

  /// `first` numbers the samples in messages.
  Tensor apply(const Tensor& stored, size_t first) const;

 private:
  Tensor normalize(const Tensor& stored) const;

  DType target_;
  double scale_;
  std::vector<double> mean_;
  std::vector<double> deviation_;
  size_t channel_run_ = 1;  ///< Neighbouring elements of one channel.
  bool normalizes_;
  bool allows_infinities_ = false;
};

/// Tells the user what happens to integers that go to a float model with no scale given.
void note_default_scale(const Path& path, DType stored, DType target, const PictureOptions& options,
                        bool pixels);

}  // namespace bitfold
