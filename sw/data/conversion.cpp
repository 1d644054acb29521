#include "sw/data/conversion.hpp"

#include <algorithm>
#include <cmath>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "sw/data/layout.hpp"

namespace bitfold {
namespace {

std::vector<double> for_each_channel(const std::vector<double>& given, size_t channels,
                                     double otherwise) {
  if (given.size() == channels) return given;
  if (given.size() > 1) throw InputError("the mean and the deviation differ in length");
  std::vector<double> values(channels, given.empty() ? otherwise : given[0]);
  return values;
}

}  // namespace

std::optional<size_t> channel_axis(const Shape& sample_shape, int64_t channels) {
  if (sample_shape.empty()) return std::nullopt;
  if (sample_shape.front() == channels) return 0;
  if (sample_shape.back() == channels) return sample_shape.size() - 1;
  return std::nullopt;
}

Conversion::Conversion(DType target, const Shape& sample_shape, const PictureOptions& options,
                       bool pixels)
    : target_(target), scale_(options.scale.value_or(pixels && is_float(target) ? 1.0 / 255 : 1)) {
  const size_t channels = std::max({options.mean.size(), options.deviation.size(), size_t{1}});
  mean_ = for_each_channel(options.mean, channels, 0);
  deviation_ = for_each_channel(options.deviation, channels, 1);
  normalizes_ = scale_ != 1 || !options.mean.empty() || !options.deviation.empty();
  if (std::ranges::count(deviation_, 0.0) > 0) throw InputError("a deviation is 0");
  if (channels == 1) return;
  const auto axis = channel_axis(sample_shape, channels);
  if (!axis) {
    throw InputError("the mean or deviation has {} channels, but a sample has shape {}", channels,
                     shape_text(sample_shape));
  }
  channel_run_ = split_at(sample_shape, *axis).inner;
}

Tensor Conversion::normalize(const Tensor& stored) const {
  Tensor values = stored.cast(DType::kFloat64);
  auto* x = values.writable<double>();
  const bool whole = !is_float(target_);
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t channel = mean_.size() == 1 ? 0 : i / channel_run_ % mean_.size();
    x[i] = (x[i] * scale_ - mean_[channel]) / deviation_[channel];
    if (whole) x[i] = std::nearbyint(x[i]);
  }
  return values;
}

Tensor Conversion::apply(const Tensor& stored, size_t first) const {
  const Tensor values = normalizes_ ? normalize(stored) : stored;
  Tensor result = values.cast(target_);
  size_t bad = result.first_non_finite();
  while (allows_infinities_ && bad < result.size() && !std::isnan(result.at(bad))) ++bad;
  if (!is_float(target_) && values.type() != target_) {
    bad = 0;
    while (bad < values.size() && values.at(bad) == result.at(bad)) ++bad;
  }
  if (bad < values.size()) {
    const size_t sample_size = values.size() / values.shape()[0];
    throw InputError("sample {}, element {}: {} is not a {}{} value, which the model takes",
                     first + bad / sample_size, bad % sample_size, values.at(bad),
                     is_float(target_) ? "finite " : "", name_of(target_));
  }
  return result;
}

void note_default_scale(const Path& path, DType stored, DType target, const PictureOptions& options,
                        bool pixels) {
  if (options.scale || is_float(stored) || !is_float(target)) return;
  print_note(fmt::format(
      "{}: {}", path.string(),
      pixels ? "pixels are scaled to 0..1; give --scale 1 if the model takes 0..255"
             : "integers go to a float model unscaled; give --scale if it takes another range"));
}

}  // namespace bitfold
