#pragma once

#include <fmt/core.h>

#include "tests/sw/import/onnx_text.hpp"

namespace bitfold::test {

/// A seeded network of windows, branches and joins, on a picture of a random size.
class RandomGraph {
 public:
  explicit RandomGraph(uint64_t seed) : random_(seed) {
    values_.push_back({"x", between(1, 5), between(3, 14), between(2, 7)});
    for (int nodes = between(2, 10); nodes > 0; --nodes) add_node();
    if (text.find("Conv") == std::string::npos) slide(read(values_.size() - 1), true);
  }

  Shape sample_shape() const { return {values_[0].channels, values_[0].height, values_[0].width}; }

  /// Every value that nothing reads is an output.
  Model model() const {
    std::string outputs;
    for (const Value& value : values_) {
      if (!value.is_read) outputs += (outputs.empty() ? "" : ", ") + declaration(value);
    }
    OnnxText onnx(fmt::format("({}) => ({}) {{\n{}}}", declaration(values_[0]), outputs, text));
    for (const auto& [name, tensor] : constants_) onnx.with(name, tensor);
    return onnx.import();
  }

  int between(int least, int most) {
    return least + static_cast<int>(random_.below(most - least + 1));
  }

  std::string text;

 private:
  struct Value {
    std::string name;
    int channels, height, width;
    bool is_read = false;
  };

  static std::string declaration(const Value& value) {
    return fmt::format("float[1, {}, {}, {}] {}", value.channels, value.height, value.width,
                       value.name);
  }

  std::string constant(Tensor tensor) {
    return constants_.emplace(fmt::format("c{}", constants_.size()), std::move(tensor))
        .first->first;
  }

  Value read(size_t index) {
    values_[index].is_read = true;
    return values_[index];
  }

  Value emit(const std::string& call, int channels, int height, int width) {
    const Value& value =
        values_.emplace_back(Value{fmt::format("v{}", values_.size()), channels, height, width});
    text += fmt::format("{} = {}\n", value.name, call);
    return value;
  }

  void add_node() {
    const Value x = read(std::max(0, static_cast<int>(values_.size()) - between(1, 3)));
    const auto [name, c, h, w, is_read] = x;
    switch (between(0, 11)) {
      case 0:
        return void(emit(fmt::format("Relu({})", name), c, h, w));
      case 1:
        return void(emit(fmt::format("Transpose<perm=[0, 1, 3, 2]>({})", name), c, w, h));
      case 2: {
        const int top = between(0, 2);
        const int bottom = between(0, 2);
        const std::string pads = constant(Tensor::of_integers({0, 0, top, 1, 0, 0, bottom, 0}));
        return void(emit(fmt::format("Pad({}, {})", name, pads), c, h + top + bottom, w + 1));
      }
      case 3:
        emit(fmt::format("GlobalAveragePool({})", name), c, 1, 1);
        return void(emit(fmt::format("Mul({}, {})", name, read(values_.size() - 1).name), c, h, w));
      case 4:
      case 5:
      case 6:
        return join(x);
      case 7:
      case 8:
        return slide(x, false);
      default:
        return slide(x, true);
    }
  }

  /// With the oldest value that fits, which makes long skips.
  void join(const Value& x) {
    const auto fits = [&](const Value& other) {
      return other.height == x.height && other.width == x.width;
    };
    const Value y = read(std::ranges::find_if(values_, fits) - values_.begin());
    if (y.channels == x.channels) {
      emit(fmt::format("Add({}, {})", x.name, y.name), x.channels, x.height, x.width);
    } else {
      emit(fmt::format("Concat<axis=1>({}, {})", x.name, y.name), x.channels + y.channels, x.height,
           x.width);
    }
  }

  void slide(const Value& x, bool convolves) {
    const bool keeps_size = between(0, 1) == 0;
    const int kernel = between(1, std::min(x.height, 4));
    const int dilation = convolves && 2 * kernel <= x.height ? between(1, 2) : 1;
    const int reach = (kernel - 1) * dilation + 1;
    const int stride = keeps_size ? 1 : between(1, 3);
    const int top = between(0, reach - 1);
    const int bottom = keeps_size ? reach - 1 - top : between(0, reach - 1);
    const bool rounds_up = !convolves && between(0, 1) == 0;
    int height = (x.height + top + bottom - reach + (rounds_up ? stride - 1 : 0)) / stride + 1;
    if ((height - 1) * stride >= x.height + top) --height;
    const std::string window = fmt::format(
        "kernel_shape=[{}, 2], strides=[{}, 1], pads=[{}, 1, {}, 0]", kernel, stride, top, bottom);
    if (convolves) {
      const int channels = between(1, 9);
      const std::string weights = constant(
          random_tensor(DType::kFloat32, {channels, x.channels, kernel, 2}, -9, 9, random_.next()));
      emit(fmt::format("Conv<{}, dilations=[{}, 1]>({}, {})", window, dilation, x.name, weights),
           channels, height, x.width);
      return;
    }
    constexpr std::array kPools{"MaxPool<", "AveragePool<", "AveragePool<count_include_pad=1, "};
    emit(fmt::format("{}{}, ceil_mode={:d}>({})", kPools[between(0, 2)], window, rounds_up, x.name),
         x.channels, height, x.width);
  }

  Random random_;
  std::vector<Value> values_;
  std::map<std::string, Tensor> constants_;
};

}  // namespace bitfold::test
