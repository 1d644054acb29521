// Operators whose results have a size that depends on the data.
#include <algorithm>
#include <cmath>
#include <compare>
#include <numeric>

#include "sw/graph/operator.hpp"
#include "sw/graph/ops/addressing.hpp"

namespace bitfold {
namespace {

std::vector<int64_t> nonzero_places(const Tensor& x) {
  std::vector<int64_t> places;
  for (size_t i = 0; i < x.size(); ++i) {
    if (x.at(i) != 0) places.push_back(static_cast<int64_t>(i));
  }
  return places;
}

Outputs non_zero(const Call& call) {
  const Tensor& x = call.input(0);
  const Shape shape = x.rank() == 0 ? Shape{1} : x.shape();
  const std::vector<int64_t> places = nonzero_places(x);
  Tensor result(DType::kInt64, {std::ssize(shape), std::ssize(places)});
  auto* out = result.writable<int64_t>();
  const Shape strides = strides_of(shape);
  for (size_t axis = 0; axis < shape.size(); ++axis) {
    for (const int64_t place : places) *out++ = place / strides[axis] % shape[axis];
  }
  call.operations = x.size();
  return {result};
}

/// Without "axis", Compress and Unique work on the flattened tensor.
std::pair<Tensor, size_t> data_and_axis(const Call& call) {
  if (call.node.has("axis")) return {call.input(0), call.axis(0)};
  return {flattened(call.input(0)), 0};
}

Outputs compress(const Call& call) {
  const auto [x, axis] = data_and_axis(call);
  const std::vector<int64_t> kept = nonzero_places(call.input(1));
  if (!kept.empty()) resolve_index(kept.back(), x.shape()[axis]);
  return {take(x, axis, kept)};
}

/// Orders the entries of an axis by their elements. NaN comes last.
std::weak_ordering compare_entries(const Tensor& x, const AxisSplit& split, size_t a, size_t b) {
  for (size_t i = 0; i < split.outer * split.inner; ++i) {
    const size_t base = i / split.inner * split.length * split.inner + i % split.inner;
    const size_t left = base + a * split.inner;
    const size_t right = base + b * split.inner;
    const std::weak_ordering order = x.type() == DType::kInt64
                                         ? x.data<int64_t>()[left] <=> x.data<int64_t>()[right]
                                         : std::weak_order(x.at(left), x.at(right));
    if (std::is_neq(order)) return order;
  }
  return std::weak_ordering::equivalent;
}

Outputs unique_entries(const Call& call) {
  const std::pair<Tensor, size_t> data = data_and_axis(call);
  const AxisSplit split = split_at(data.first.shape(), data.second);
  const auto before = [&](int64_t a, int64_t b) {
    return std::is_lt(compare_entries(data.first, split, a, b));
  };
  std::map<int64_t, std::vector<int64_t>, decltype(before)> equals(before);
  for (const int64_t entry : all_axes(split.length)) equals[entry].push_back(entry);
  std::vector<int64_t> firsts;
  firsts.reserve(equals.size());
  for (const auto& entry : equals) firsts.push_back(entry.first);
  if (!call.node.flag("sorted", true)) std::ranges::sort(firsts);
  std::vector<int64_t> inverse(split.length);
  std::vector<int64_t> counts;
  for (const int64_t first : firsts) {
    for (const int64_t entry : equals[first]) inverse[entry] = std::ssize(counts);
    counts.push_back(std::ssize(equals[first]));
  }
  call.operations = data.first.size();
  return {take(data.first, data.second, firsts), Tensor::of_integers(firsts),
          Tensor::of_integers(inverse), Tensor::of_integers(counts)};
}

struct DetectionBox {
  float low[2];
  float high[2];

  DetectionBox(const float* values, bool by_center) {
    for (int i = 0; i < 2; ++i) {
      low[i] = by_center ? values[i] - values[i + 2] / 2 : std::min(values[i], values[i + 2]);
      high[i] = by_center ? values[i] + values[i + 2] / 2 : std::max(values[i], values[i + 2]);
    }
  }

  float area() const { return (high[0] - low[0]) * (high[1] - low[1]); }

  float intersection_over_union(const DetectionBox& other) const {
    float shared = 1;
    for (int i = 0; i < 2; ++i)
      shared *= std::max(std::min(high[i], other.high[i]) - std::max(low[i], other.low[i]), 0.0F);
    return shared > 0 ? shared / (area() + other.area() - shared) : 0;
  }
};

Outputs non_max_suppression(const Call& call) {
  const Tensor& boxes = call.floats(0, 3);
  const Tensor& scores = call.floats(1, 3);
  const int64_t classes = scores.shape()[1];
  const int64_t count = scores.shape()[2];
  if (scores.rank() != 3 || boxes.shape() != Shape{scores.shape()[0], count, 4}) {
    throw InputError("boxes of {} do not fit scores of {}", shape_text(boxes.shape()),
                     shape_text(scores.shape()));
  }
  const auto option = [&](size_t index, double otherwise) {
    return call.has(index) && call.input(index).size() > 0 ? call.scalar(index).at(0) : otherwise;
  };
  const double most = option(2, 0);
  const double largest_overlap = option(3, 0);
  const double least_score = option(4, -HUGE_VAL);
  const bool by_center = call.node.flag("center_point_box");
  std::vector<int64_t> selected;
  for (int64_t line = 0; count > 0 && line < scores.shape()[0] * classes; ++line) {
    const float* score = scores.data<float>() + line * count;
    std::vector<int64_t> order = all_axes(count);
    std::erase_if(order, [&](int64_t i) { return !(score[i] > least_score); });
    std::ranges::stable_sort(order, [&](int64_t a, int64_t b) { return score[a] > score[b]; });
    std::vector<DetectionBox> kept;
    for (const int64_t i : order) {
      if (static_cast<double>(kept.size()) >= most) break;
      const DetectionBox box(boxes.data<float>() + (line / classes * count + i) * 4, by_center);
      const auto overlaps = [&](const DetectionBox& other) {
        return box.intersection_over_union(other) > largest_overlap;
      };
      call.operations += kept.size();
      if (std::ranges::any_of(kept, overlaps)) continue;
      kept.push_back(box);
      selected.insert(selected.end(), {line / classes, line % classes, i});
    }
    call.operations += count;
  }
  return {Tensor::of_integers(selected).reshaped({std::ssize(selected) / 3, 3})};
}

}  // namespace

void add_selection_operators(OperatorTable& table) {
  table["Compress"] = compress;
  table["NonMaxSuppression"] = non_max_suppression;
  table["NonZero"] = non_zero;
  table["Unique"] = unique_entries;
}

}  // namespace bitfold
