#include "sw/data/array_samples.hpp"

#include <algorithm>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "sw/data/layout.hpp"

namespace bitfold {

ArraySamples::ArraySamples(std::unique_ptr<ArraySource> array, const InputSpec& spec,
                           const PictureOptions& options, std::optional<size_t> beside)
    : array_(std::move(array)) {
  const bool pixels = array_->is_idx() && array_->type() == DType::kUint8;
  const auto convert_to = [&](DType type) {
    at_place(name(), [&] { conversion_.emplace(type, fit_.shape, options, pixels); });
  };
  at_place(name(), [&] {
    if (options.resize != 0 || options.channel_order != ChannelOrder::kRgb) {
      throw InputError("resizing and channel order apply to picture files only");
    }
    if (spec.either_sign && is_float(array_->type())) {
      throw InputError("holds {}, but a matrix takes integers that fit int8 or uint8",
                       name_of(array_->type()));
    }
    find_shape(spec, beside);
  });
  if (fit_.samples_axis > 0) {
    Axes order = all_axes(array_->shape().size());
    std::rotate(order.begin(), order.begin() + fit_.samples_axis,
                order.begin() + fit_.samples_axis + 1);
    array_ = std::make_unique<ArrayInMemory>(transpose(array_->read_all(), order), name());
  }
  if (spec.either_sign && !is_byte(array_->type())) {
    convert_to(DType::kInt64);
    convert_to(byte_type_that_fits());
  } else {
    convert_to(spec.either_sign ? array_->type() : spec.type);
  }
  if (beside) conversion_->allow_infinities();  // Masks of attention hold them.
  if (!beside) note_default_scale(name(), array_->type(), spec.type, options, pixels);
}

Tensor ArraySamples::read(size_t first, size_t count) {
  at_place(name(), [&] { require_range(first, count); });
  const Shape shape = with_first_axis(count, fit_.shape);
  if (count == 0) return {conversion_->target(), shape};
  const Tensor stored = fit_.is_one_sample ? array_->read_all() : array_->read_rows(first, count);
  return at_place(name(), [&] { return conversion_->apply(stored.reshaped(shape), first); });
}

void ArraySamples::find_shape(const InputSpec& spec, std::optional<size_t> beside) {
  const Shape& whole = array_->shape();
  const std::optional<SampleFit> fit = fit_samples(whole, spec, array_->is_idx(), beside);
  if (!fit && (whole.empty() || std::ranges::count(whole, 0) > 0))
    throw InputError("holds no samples: its shape is {}", shape_text(whole));
  if (!fit) {
    const bool is_open = std::ranges::count(spec.sample_shape, -1) > 0;
    throw InputError("its samples have shape {}, but the model takes {}{}",
                     shape_text({whole.begin() + 1, whole.end()}), shape_text(spec.sample_shape),
                     is_open && whole.size() == 2 ? "; flat samples need --input-shape" : "");
  }
  fit_ = *fit;
  if (!fit_.order_assumed) return;
  print_note(fmt::format("{}: flat samples are read in the order of the model's axes, {}", name(),
                         shape_text(fit_.shape)));
}

/// One type serves all the samples, so that no result depends on how they are shared out.
DType ArraySamples::byte_type_that_fits() {
  const size_t width = element_count(fit_.shape);
  const size_t step = std::max<size_t>((1 << 20) / width, 1);
  std::optional<std::string> negative;
  std::optional<std::string> large;
  for (size_t first = 0; first < count(); first += step) {
    const Tensor values = read(first, std::min(step, count() - first));
    for (size_t i = 0; i < values.size(); ++i) {
      const int64_t value = values.data<int64_t>()[i];
      const auto place = [&] {
        return fmt::format("sample {}, element {}: {}", first + i / width, i % width, value);
      };
      if (value < INT8_MIN || value > UINT8_MAX) {
        throw InputError("{}: {} fits neither int8 nor uint8, which a matrix takes", name(),
                         place());
      }
      if (value < 0 && !negative) negative = place();
      if (value > INT8_MAX && !large) large = place();
    }
  }
  if (negative && large) {
    throw InputError("{}: {} needs int8, but {} needs uint8; a matrix takes one or the other",
                     name(), *negative, *large);
  }
  return negative ? DType::kInt8 : DType::kUint8;
}

}  // namespace bitfold
