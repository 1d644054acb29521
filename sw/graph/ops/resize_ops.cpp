#include <algorithm>
#include <cmath>

#include "common/text.hpp"
#include "sw/graph/operator.hpp"
#include "sw/graph/ops/axis_filter.hpp"
#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/interpolation.hpp"

namespace bitfold {
namespace {

struct ResizedAxis {
  size_t axis = 0;
  int64_t input = 1;
  int64_t output = 1;
  float scale = 1;
};

/// Upsample, and Resize of opset 10, have scales alone and no choice of coordinates.
bool is_early_resize(const Call& call) {
  return call.node.op == "Upsample" || call.opset < 11;
}

void keep_aspect_ratio(std::string_view policy, std::vector<ResizedAxis>& axes) {
  if (policy == "stretch" || axes.empty()) return;
  const auto [least, most] = std::ranges::minmax(axes, {}, &ResizedAxis::scale);
  for (ResizedAxis& axis : axes) {
    axis.scale = policy == "not_larger" ? least.scale : most.scale;
    axis.output = std::llround(axis.scale * static_cast<float>(axis.input));
  }
}

std::vector<ResizedAxis> resized_axes(const Call& call) {
  const Tensor& x = call.input(0);
  const bool by_size = call.has(3) && call.input(3).size() > 0;
  const size_t index = by_size ? 3 : is_early_resize(call) ? 1 : 2;
  const Tensor& given = call.node.has("scales") ? call.node.attribute("scales") : call.input(index);
  const Axes axes = call.node.integers("axes", all_axes(x.rank()));
  if (given.size() != axes.size() || x.size() == 0)
    throw InputError("needs a scale or a size for each axis");
  std::vector<ResizedAxis> result(axes.size());
  for (size_t i = 0; i < axes.size(); ++i) {
    const size_t axis = resolve_axis(axes[i], x.rank());
    const auto input = static_cast<float>(x.shape()[axis]);
    const auto value = static_cast<float>(given.at(i));
    const float output = by_size ? value : std::floor(input * value);
    if (std::isnan(output) || output < 1 || output > kMaxTensorElements) {
      throw InputError("cannot resize axis {} to {}", axis, output);
    }
    result[i] = {axis, x.shape()[axis], static_cast<int64_t>(output),
                 by_size ? value / input : value};
  }
  if (by_size) keep_aspect_ratio(call.node.text("keep_aspect_ratio_policy", "stretch"), result);
  return result;
}

/// In float32, as ONNX Runtime does: the nearest neighbour depends on the rounding.
float source_coordinate(std::string_view rule, const ResizedAxis& axis, int64_t position) {
  const auto x = static_cast<float>(position);
  const auto input = static_cast<float>(axis.input);
  const auto output = static_cast<float>(axis.output);
  const float centred = (x + 0.5F) / axis.scale - 0.5F;
  if (rule == "half_pixel") return centred;
  if (rule == "half_pixel_symmetric") return centred + (input - output / axis.scale) / 2;
  if (rule == "pytorch_half_pixel") return axis.output > 1 ? centred : 0;
  if (rule == "align_corners") return axis.output > 1 ? x * (input - 1) / (output - 1) : 0;
  if (rule == "asymmetric") return x / axis.scale;
  if (rule == "tf_half_pixel_for_nn") return (x + 0.5F) / axis.scale;
  throw InputError("coordinate transformation '{}' is not supported", printable(rule));
}

std::vector<float> source_coordinates(const Call& call, const ResizedAxis& axis) {
  const std::string_view rule = call.node.text("coordinate_transformation_mode",
                                               is_early_resize(call) ? "asymmetric" : "half_pixel");
  std::vector<float> coordinates(element_count({axis.output}));
  for (int64_t i = 0; i < axis.output; ++i) coordinates[i] = source_coordinate(rule, axis, i);
  return coordinates;
}

std::vector<int64_t> nearest_sources(const Call& call, const ResizedAxis& axis) {
  const char* early = axis.scale < 1 ? "ceil" : "floor";
  const std::string_view rule =
      call.node.text("nearest_mode", is_early_resize(call) ? early : "round_prefer_floor");
  std::vector<int64_t> sources;
  for (const float x : source_coordinates(call, axis)) {
    float nearest = std::ceil(x - 0.5F);
    if (rule == "round_prefer_ceil") nearest = std::floor(x + 0.5F);
    if (rule == "floor") nearest = std::floor(x);
    if (rule == "ceil") nearest = std::ceil(x);
    sources.push_back(std::clamp<int64_t>(std::llround(nearest), 0, axis.input - 1));
  }
  return sources;
}

AxisFilter interpolation_filter(const Call& call, const ResizedAxis& axis, bool cubic) {
  const float a = call.node.real("cubic_coeff_a", -0.75F);
  const bool exclude_outside = call.node.flag("exclude_outside");
  const float density = call.node.flag("antialias") ? std::min(axis.scale, 1.0F) : 1;
  const auto reach = static_cast<int64_t>(std::ceil((cubic ? 2.0F : 1.0F) / density));
  AxisFilter filter(axis.output, 2 * reach);
  std::vector<float> weights(2 * reach);
  for (const float x : source_coordinates(call, axis)) {
    const int64_t first = static_cast<int64_t>(std::floor(x)) - reach + 1;
    float total = 0;
    for (int64_t i = 0; i < 2 * reach; ++i) {
      const float distance = std::abs(static_cast<float>(first + i) - x) * density;
      weights[i] = cubic ? cubic_weight(distance, a) : std::max(1 - distance, 0.0F);
      if (exclude_outside && (first + i < 0 || first + i >= axis.input)) weights[i] = 0;
      total += weights[i];
    }
    for (int64_t i = 0; i < 2 * reach; ++i) {
      filter.add_tap(std::clamp<int64_t>(first + i, 0, axis.input - 1), weights[i] / total);
    }
    filter.end_output();
  }
  return filter;
}

Outputs resize(const Call& call) {
  const std::string_view mode = call.node.text("mode", "nearest");
  if (mode != "nearest" && mode != "cubic" && !mode.ends_with("linear")) {
    throw InputError("mode '{}' is not known", printable(mode));
  }
  Tensor x = call.input(0);
  const DType type = x.type();
  for (const ResizedAxis& axis : resized_axes(call)) {
    if (axis.input == axis.output && axis.scale == 1) continue;
    if (x.shape()[axis.axis] != axis.input) throw InputError("axis {} is repeated", axis.axis);
    x = mode == "nearest" ? take(x, axis.axis, nearest_sources(call, axis))
                          : interpolation_filter(call, axis, mode == "cubic")
                                .weighted_sum(x.cast(DType::kFloat32), axis.axis);
  }
  return {x.type() == type ? x : map_floats(x, nearbyintf).cast(type)};
}

}  // namespace

void add_resize_operators(OperatorTable& table) {
  table["Resize"] = table["Upsample"] = resize;
}

}  // namespace bitfold
