#include "sw/data/sample_shape.hpp"

#include <algorithm>

namespace bitfold {
namespace {

bool agrees(const Shape& stored, const Shape& wanted) {
  return std::ranges::equal(stored, wanted, [](int64_t a, int64_t b) { return b < 0 || a == b; });
}

Shape without_unit_axes(Shape shape) {
  std::erase(shape, 1);
  return shape;
}

/// Whether `shape` is fully known and has `count` elements.
bool has_elements(const Shape& shape, int64_t count) {
  for (const int64_t extent : shape) {
    if (extent < 1 || count % extent != 0) return false;
    count /= extent;
  }
  return count == 1;
}

/// The two differ by axes of length one, or the stored sample is flat.
std::optional<SampleFit> fit_sample(const Shape& stored, const Shape& wanted) {
  if (agrees(stored, wanted)) return SampleFit{stored};
  const Shape stored_core = without_unit_axes(stored);
  const Shape wanted_core = without_unit_axes(wanted);
  if (agrees(stored_core, wanted_core)) {
    Shape shape = wanted;
    auto next = stored_core.begin();
    for (int64_t& extent : shape) extent = extent == 1 ? 1 : *next++;
    return SampleFit{shape};
  }
  if (stored_core.size() == 1 && has_elements(wanted, stored_core[0]))
    return SampleFit{.shape = wanted, .order_assumed = wanted_core.size() > 2};
  return std::nullopt;
}

/// The model takes a picture of one channel flattened.
bool flattens_to(const Shape& stored, const Shape& wanted) {
  const Shape stored_core = without_unit_axes(stored);
  const Shape wanted_core = without_unit_axes(wanted);
  return stored_core.size() == 2 && wanted_core.size() == 1 &&
         has_elements(stored_core, wanted_core[0]);
}

/// The samples lie along a new first axis, and each is a whole input of the model.
SampleFit fit_whole_inputs(const Shape& stored, const InputSpec& spec) {
  if (spec.whole_shape.size() == spec.sample_shape.size()) return {stored};
  return {.shape = {stored.begin() + (stored[0] == 1 ? 1 : 0), stored.end()},
          .keeps_batch_axis = true};
}

/// The samples lie along the model's batch axis, and that is not its first.
std::optional<SampleFit> fit_later_axis(const Shape& whole, const InputSpec& spec,
                                        std::optional<size_t> count) {
  const bool batch_is_first = spec.whole_shape.size() != spec.sample_shape.size();
  if (batch_is_first && whole[0] == static_cast<int64_t>(count.value_or(whole[0])))
    return std::nullopt;
  for (size_t axis = 1; axis < whole.size(); ++axis) {
    Shape sample = whole;
    sample[axis] = 1;
    if (spec.allows_whole(sample) &&
        whole[axis] == static_cast<int64_t>(count.value_or(whole[axis])))
      return SampleFit{.shape = sample, .samples_axis = axis};
  }
  return std::nullopt;
}

}  // namespace

bool InputSpec::allows_whole(const Shape& shape) const {
  return !either_sign && !any_rank && shape.size() >= sample_shape.size() &&
         agrees(shape, whole_shape);
}

bool InputSpec::allows(const Shape& shape) const {
  return agrees(shape, sample_shape);
}

std::optional<SampleFit> fit_samples(const Shape& whole, const InputSpec& spec, bool are_pixels,
                                     std::optional<size_t> beside) {
  if (whole.empty() && spec.allows_whole(whole)) return SampleFit{.is_one_sample = true};
  if (whole.empty() || whole[0] == 0) return std::nullopt;
  const Shape stored(whole.begin() + 1, whole.end());
  // An empty cache is a sample like any other.
  const bool is_empty = std::ranges::count(whole, 0) > 0;
  if (is_empty && !beside) return std::nullopt;
  if (!are_pixels && spec.allows_whole(stored)) return fit_whole_inputs(stored, spec);
  if (auto fit = fit_later_axis(whole, spec, beside)) return fit;
  if (is_empty) return spec.allows(stored) ? std::optional(SampleFit{stored}) : std::nullopt;
  // Rows of a matrix product are never pictures to flatten.
  if (spec.either_sign && whole.size() > 2 && !are_pixels) return std::nullopt;
  if (spec.any_rank) return SampleFit{stored};
  if (auto fit = fit_sample(stored, spec.sample_shape)) return fit;
  if (flattens_to(stored, spec.sample_shape)) return SampleFit{spec.sample_shape};
  // Open dimensions would let a table of flat samples pass for one large picture.
  const bool is_known = std::ranges::count(spec.sample_shape, -1) == 0;
  auto fit = fit_sample(whole, spec.sample_shape);
  if (!fit || !(is_known || spec.allows(whole))) return std::nullopt;
  fit->is_one_sample = true;
  return fit;
}

}  // namespace bitfold
