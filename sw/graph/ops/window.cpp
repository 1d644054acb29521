#include "sw/graph/ops/window.hpp"

#include <algorithm>
#include <numeric>

#include "bitfold/common/error.hpp"
#include "common/arithmetic.hpp"
#include "common/text.hpp"
#include "sw/data/layout.hpp"

namespace bitfold {
namespace {

Shape window_list(const Node& node, std::string_view key, size_t count, int64_t least) {
  Shape values = node.integers(key, Shape(count, least));
  if (values.size() != count) {
    throw InputError("'{}' has {} values, but the input needs {}", key, values.size(), count);
  }
  for (const int64_t value : values) {
    if (value < least || value > kMaxTensorElements) throw InputError("'{}' holds {}", key, value);
  }
  return values;
}

std::string_view padding_rule(const Node& node) {
  const std::string_view rule = node.text("auto_pad", "");
  if (rule.empty() || rule == "NOTSET") return "";
  if (rule == "VALID" || rule == "SAME_UPPER" || rule == "SAME_LOWER") return rule;
  throw InputError("auto_pad '{}' is not known", printable(rule));
}

Window explicit_window(const Node& node, const Shape& input, const Shape& kernel) {
  const size_t rank = kernel.size();
  if (rank == 0 || input.size() != rank + 2 || element_count(kernel) == 0 ||
      element_count({input.begin() + 1, input.end()}) == 0) {
    throw InputError("a kernel of {} does not fit an input of {}", shape_text(kernel),
                     shape_text(input));
  }
  const Shape strides = window_list(node, "strides", rank, 1);
  const Shape dilations = window_list(node, "dilations", rank, 1);
  const Shape pads =
      padding_rule(node).empty() ? window_list(node, "pads", 2 * rank, 0) : Shape(2 * rank);
  Window window(rank);
  for (size_t i = 0; i < rank; ++i) {
    window[i] = {input[i + 2], kernel[i], strides[i], dilations[i], pads[i], pads[rank + i]};
    element_count({window[i].reach()});
  }
  return window;
}

/// Windows that lie wholly in the padding are work that no input asks for.
void check_padding(const WindowAxis& axis) {
  constexpr int64_t kMaxPaddingBeyondKernel = 256;
  const int64_t padding = std::max(axis.pad_begin, axis.pad_end);
  if (padding > axis.reach() + kMaxPaddingBeyondKernel) {
    throw InputError("a padding of {} is above the limit of {} more than the kernel spans", padding,
                     kMaxPaddingBeyondKernel);
  }
}

void share_padding(WindowAxis& axis, int64_t total, bool odd_at_end) {
  axis.pad_begin = odd_at_end ? total / 2 : total - total / 2;
  axis.pad_end = total - axis.pad_begin;
}

}  // namespace

Window sliding_window(const Node& node, const Shape& input, const Shape& kernel) {
  Window window = explicit_window(node, input, kernel);
  const std::string_view rule = padding_rule(node);
  const bool ceil_mode = node.flag("ceil_mode");
  for (WindowAxis& axis : window) {
    check_padding(axis);
    if (rule.starts_with("SAME")) {
      const int64_t covered = (ceil_div(axis.input, axis.stride) - 1) * axis.stride + axis.reach();
      share_padding(axis, std::max<int64_t>(covered - axis.input, 0), rule == "SAME_UPPER");
    }
    const int64_t room = axis.input + axis.pad_begin + axis.pad_end - axis.reach() +
                         (ceil_mode ? axis.stride - 1 : 0);
    if (room < 0) {
      throw InputError("a kernel of {} is larger than the padded input of {}", shape_text(kernel),
                       shape_text(input));
    }
    axis.output = room / axis.stride + 1;
    // Rounding up never adds a window that starts in the padding.
    if (ceil_mode && (axis.output - 1) * axis.stride >= axis.input + axis.pad_begin) --axis.output;
  }
  return window;
}

Window transposed_window(const Node& node, const Shape& input, const Shape& kernel) {
  Window window = explicit_window(node, input, kernel);
  const std::string_view rule = padding_rule(node);
  const Shape extra = window_list(node, "output_padding", window.size(), 0);
  const Shape wanted = node.integers("output_shape");
  element_count(wanted);
  if (!wanted.empty() && wanted.size() < window.size())
    throw InputError("'output_shape' is too short");
  for (size_t i = 0; i < window.size(); ++i) {
    WindowAxis& axis = window[i];
    const int64_t full = (axis.input - 1) * axis.stride + axis.reach() + extra[i];
    axis.output = full - axis.pad_begin - axis.pad_end;
    if (wanted.empty() && !rule.starts_with("SAME")) continue;
    axis.output =
        wanted.empty() ? axis.input * axis.stride : wanted[wanted.size() - window.size() + i];
    share_padding(axis, std::max<int64_t>(full - axis.output, 0), rule == "SAME_UPPER");
  }
  return window;
}

Shape extents_of(const Window& window, int64_t WindowAxis::*field) {
  Shape extents;
  for (const WindowAxis& axis : window) extents.push_back(axis.*field);
  return extents;
}

Shape output_shape(const Window& window, int64_t batch, int64_t channels) {
  return with_first_axis(batch, with_first_axis(channels, extents_of(window, &WindowAxis::output)));
}

Tensor pad_with(const Tensor& source, const Shape& before, const Shape& after, const Tensor& fill) {
  Shape shape = source.shape();
  for (size_t i = 0; i < shape.size(); ++i) shape[i] += before[i] + after[i];
  if (shape == source.shape()) return source;
  Tensor result = broadcast_to(fill.reshaped({}), shape);
  if (source.size() == 0) return result;
  const Shape strides = strides_of(shape);
  const size_t width = size_of(source.type());
  const size_t run = source.shape().back() * width;
  const Shape rows(source.shape().begin(), source.shape().end() - 1);
  const auto dot = [&](const Shape& index) {
    return std::inner_product(index.begin(), index.end(), strides.begin(), int64_t{}) * width;
  };
  const auto* in = source.data<uint8_t>();
  uint8_t* corner = result.writable<uint8_t>() + dot(before);
  Shape index(rows.size());
  do {
    std::memcpy(corner + dot(index), in, run);
    in += run;
  } while (advance(index, rows));
  return result;
}

}  // namespace bitfold
