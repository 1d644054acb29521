// Operators that read a picture between its pixels, at places that another tensor gives.
#include <algorithm>
#include <cmath>

#include "common/text.hpp"
#include "sw/graph/operator.hpp"
#include "sw/graph/ops/addressing.hpp"
#include "sw/graph/ops/interpolation.hpp"
#include "sw/graph/ops/layer_ops.hpp"

namespace bitfold {
namespace {

struct SampleTap {
  int64_t place;
  float weight;
};
using SampleTaps = std::vector<SampleTap>;

/// Adds an axis of `length`, read at `along`, to the taps of the axes before it.
SampleTaps crossed(const SampleTaps& before, const SampleTaps& along, int64_t length) {
  SampleTaps taps;
  taps.reserve(before.size() * along.size());
  for (const SampleTap& a : before) {
    for (const SampleTap& b : along)
      taps.push_back({a.place * length + b.place, a.weight * b.weight});
  }
  return taps;
}

float sampled(const float* plane, const SampleTaps& taps) {
  float sum = 0;
  for (const SampleTap& tap : taps) sum += tap.weight * plane[tap.place];
  return sum;
}

class GridAxis {
 public:
  explicit GridAxis(const Node& node)
      : mode_(node.text("mode", "linear")),
        padding_(node.text("padding_mode", "zeros")),
        aligned_(node.flag("align_corners")) {
    if (mode_ != "nearest" && !mode_.ends_with("linear") && !mode_.ends_with("cubic"))
      throw InputError("mode '{}' is not known", printable(mode_));
    if (padding_ != "zeros" && padding_ != "border" && padding_ != "reflection")
      throw InputError("padding mode '{}' is not known", printable(padding_));
  }

  /// The axis runs from -1 to 1.
  SampleTaps taps(float coordinate, int64_t length) const {
    constexpr float kFar = 1e9F;
    const auto size = static_cast<float>(length);
    const float x =
        saturate(aligned_ ? (coordinate + 1) / 2 * (size - 1) : ((coordinate + 1) * size - 1) / 2,
                 -kFar, kFar);
    SampleTaps result;
    const auto add = [&](int64_t index, float weight) {
      index = padded(index, length);
      if (index >= 0 && index < length) result.push_back({index, weight});
    };
    const auto below = static_cast<int64_t>(std::floor(x));
    const float rest = x - std::floor(x);
    if (mode_ == "nearest") {
      add(std::llrint(x), 1);
    } else if (mode_.ends_with("linear")) {
      add(below, 1 - rest);
      add(below + 1, rest);
    } else {
      for (int i = -1; i <= 2; ++i)
        add(below + i, cubic_weight(std::abs(rest - static_cast<float>(i)), -0.75F));
    }
    return result;
  }

 private:
  int64_t padded(int64_t index, int64_t length) const {
    if (padding_ == "zeros") return index;
    if (padding_ == "border" || length == 1) return std::clamp<int64_t>(index, 0, length - 1);
    // The mirrors stand on the outer pixels' centres, or on their edges.
    const int64_t period = 2 * (aligned_ ? length - 1 : length);
    const int64_t phase = (index % period + period) % period;
    return phase < length ? phase : period - phase - (aligned_ ? 0 : 1);
  }

  std::string_view mode_;
  std::string_view padding_;
  bool aligned_;
};

Outputs grid_sample(const Call& call) {
  const Tensor& x = call.floats(0, 3);
  const Tensor& grid = call.floats(1, 3);
  const int64_t axes = grid.shape().back();
  if (grid.rank() != x.rank() || axes + 2 != std::ssize(x.shape()) || axes > 3 ||
      grid.shape()[0] != x.shape()[0] || x.size() == 0) {
    throw InputError("a grid of {} does not fit an input of {}", shape_text(grid.shape()),
                     shape_text(x.shape()));
  }
  const GridAxis rule(call.node);
  Shape shape(grid.shape().begin(), grid.shape().end() - 1);
  shape.insert(shape.begin() + 1, x.shape()[1]);
  Tensor result(DType::kFloat32, shape);
  call.operations = result.size() << axes;
  if (call.skips_work()) return {result};
  const AxisSplit split = split_at(shape, 1);
  const size_t plane = split_at(x.shape(), 1).inner;
  auto* out = result.writable<float>();
  for (size_t point = 0; point < split.outer * split.inner; ++point) {
    SampleTaps taps{{0, 1}};
    for (int64_t axis = 0; axis < axes; ++axis) {  // A point names the last axis first.
      const int64_t length = x.shape()[axis + 2];
      taps = crossed(taps, rule.taps(grid.data<float>()[(point + 1) * axes - 1 - axis], length),
                     length);
    }
    for (size_t channel = 0; channel < split.length; ++channel) {
      const size_t line = point / split.inner * split.length + channel;
      out[line * split.inner + point % split.inner] = sampled(x.data<float>() + line * plane, taps);
    }
  }
  return {result};
}

Outputs affine_grid(const Call& call) {
  const Tensor& theta = call.floats(0, 3);
  const Shape size = call.input(1).integers();
  const int64_t axes = std::ssize(size) - 2;
  if (axes < 1 || theta.shape() != Shape{size[0], axes, axes + 1}) {
    throw InputError("matrices of {} do not fit a size of {}", shape_text(theta.shape()),
                     shape_text(size));
  }
  const bool aligned = call.node.flag("align_corners");
  Shape shape = size;
  shape.erase(shape.begin() + 1);
  shape.push_back(axes);
  Tensor grid(DType::kFloat32, shape);
  Shape index(shape.size());
  for (float& value : std::span(grid.writable<float>(), grid.size())) {
    const float* row = theta.data<float>() + (index[0] * axes + index.back()) * (axes + 1);
    value = row[axes];
    for (int64_t i = 0; i < axes; ++i) {
      const auto at = static_cast<float>(index[axes - i]);
      const auto length = static_cast<float>(shape[axes - i]);
      value +=
          row[i] * ((aligned ? 2 * at / std::max(length - 1, 1.0F) : (2 * at + 1) / length) - 1);
    }
    advance(index, shape);
  }
  call.operations = grid.size() * axes;
  return {grid};
}

/// One axis of one bin of a region. A point outside the picture counts as zero, and has no taps.
struct RegionBin {
  SampleTaps taps;
  size_t points = 0;
};

std::vector<RegionBin> region_bins(const Node& node, float from, float to, int64_t bins,
                                   int64_t length, bool half_pixel) {
  constexpr float kMostGivenPoints = 64;
  constexpr float kMostPoints = 1 << 12;
  const float scale = node.real("spatial_scale", 1);
  const float start = from * scale - (half_pixel ? 0.5F : 0);
  const float extent = (to - from) * scale;
  const float bin = (half_pixel ? extent : std::max(extent, 1.0F)) / static_cast<float>(bins);
  const float given = node.real("sampling_ratio", 0);
  if (given > kMostGivenPoints) throw InputError("sampling_ratio is above {}", kMostGivenPoints);
  const float points = saturate(given > 0 ? given : std::ceil(bin), 0, kMostPoints);
  const auto last = static_cast<float>(length - 1);
  std::vector<RegionBin> result(bins, {{}, static_cast<size_t>(points)});
  for (int64_t i = 0; i < bins; ++i) {
    for (size_t j = 0; j < result[i].points; ++j) {
      const float x =
          start + static_cast<float>(i) * bin + (static_cast<float>(j) + 0.5F) * bin / points;
      if (std::isnan(x) || x < -1 || x > last + 1) continue;
      const float inside = saturate(x, 0, last);
      const int64_t below = std::min(static_cast<int64_t>(inside), length - 1);
      const float rest = inside - static_cast<float>(below);
      result[i].taps.push_back({below, 1 - rest});
      result[i].taps.push_back({std::min(below + 1, length - 1), rest});
    }
  }
  return result;
}

/// ONNX's "max" takes the largest of the weighted pixels, not of the interpolated points.
float pooled_bin(const float* plane, int64_t width, const RegionBin& rows, const RegionBin& cols,
                 bool largest) {
  const size_t points = rows.points * cols.points;
  if (points == 0) return 0;
  const bool all_inside = rows.taps.size() * cols.taps.size() == 4 * points;
  float result = largest && all_inside ? -INFINITY : 0;
  for (const SampleTap& y : rows.taps) {
    for (const SampleTap& x : cols.taps) {
      const float term = y.weight * x.weight * plane[y.place * width + x.place];
      result = largest ? std::max(result, term) : result + term;
    }
  }
  return largest ? result : result / static_cast<float>(points);
}

Outputs roi_align(const Call& call) {
  const Tensor& x = call.floats(0, 4);
  const Tensor& regions = call.floats(1, 2);
  const std::vector<int64_t> pictures = call.input(2).integers();
  if (x.rank() != 4 || x.size() == 0 || regions.shape() != Shape{std::ssize(pictures), 4}) {
    throw InputError("regions of {} do not fit {} indices and an input of {}",
                     shape_text(regions.shape()), pictures.size(), shape_text(x.shape()));
  }
  const Shape& in = x.shape();
  const int64_t height = call.node.integer("output_height", 1);
  const int64_t width = call.node.integer("output_width", 1);
  Tensor result(DType::kFloat32, {std::ssize(pictures), in[1], height, width});
  if (call.skips_work() || result.size() == 0) return {result};
  const bool largest = call.node.text("mode", "avg") == "max";
  const bool half_pixel = call.node.text("coordinate_transformation_mode",
                                         call.opset >= 16 ? "half_pixel" : "") == "half_pixel";
  auto* out = result.writable<float>();
  for (size_t region = 0; region < pictures.size(); ++region) {
    const float* box = regions.data<float>() + 4 * region;
    const auto rows = region_bins(call.node, box[1], box[3], height, in[2], half_pixel);
    const auto cols = region_bins(call.node, box[0], box[2], width, in[3], half_pixel);
    const int64_t picture = resolve_index(pictures[region], in[0]);
    for (int64_t channel = 0; channel < in[1]; ++channel) {
      const float* plane = x.data<float>() + (picture * in[1] + channel) * in[2] * in[3];
      for (const auto& row : rows) {
        for (const auto& col : cols) *out++ = pooled_bin(plane, in[3], row, col, largest);
      }
    }
    call.operations += 4 * in[1] * height * width * rows[0].points * cols[0].points;
  }
  return {result};
}

}  // namespace

void add_sampling_operators(OperatorTable& table) {
  table["AffineGrid"] = affine_grid;
  table["GridSample"] = table["com.microsoft.GridSample"] = grid_sample;
  table["RoiAlign"] = roi_align;
}

}  // namespace bitfold
