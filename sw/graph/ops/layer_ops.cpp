// The host's side of a product on the PEs.
#include "sw/graph/ops/layer_ops.hpp"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "sw/graph/operator.hpp"
#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/patches.hpp"
#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {
namespace {

int input_bits_of(const Node& node) {
  const int64_t bits = node.integer("bits", 8);
  if (bits < 1 || bits > 8) throw InputError("inputs cannot have {} bits", bits);
  return static_cast<int>(bits);
}

Outputs layer_quantize(const Call& call) {
  const Tensor& x = call.floats(0);
  const std::span<const float> values(x.data<float>(), x.size());
  ValueRange range;
  if (call.node.has("range")) {
    const Tensor bounds = call.node.attribute("range").cast(DType::kFloat32);
    range.include({bounds.data<float>(), bounds.size()});
  } else {
    range.include(values);
  }
  const bool is_signed = range.least < 0;
  const int bits = input_bits_of(call.node);
  call.operations = x.size() * (call.node.has("range") ? 1 : 2);
  if (is_signed && bits == 1) {
    const Tensor signs = map_floats(x, [](float value) { return value >= 0 ? 1.0F : -1.0F; });
    return {signs.cast(DType::kInt8), float_scalar(std::max(-range.least, range.most) / 2)};
  }
  const auto most = static_cast<float>((1 << (is_signed ? bits - 1 : bits)) - 1);
  const float least = is_signed ? -most : 0;
  const float scale = std::max(std::max(-range.least, range.most) / most, FLT_MIN);
  const float inverse = 1 / scale;
  Tensor integers = Tensor::uninitialized(is_signed ? DType::kInt8 : DType::kUint8, x.shape());
  std::ranges::transform(values, integers.writable<uint8_t>(), [=](float value) {
    return static_cast<int32_t>(round_small(saturate(value * inverse, least, most)));
  });
  return {integers, float_scalar(scale)};
}

void check_input_range(const Tensor& x, int bits) {
  if (bits == 8) return;
  const bool is_signed = x.type() == DType::kInt8;
  const int least = is_signed ? -(1 << (bits - 1)) : 0;
  for (const uint8_t byte : x.bytes()) {
    const int value = is_signed ? static_cast<int8_t>(byte) : byte;
    if (value < least || value >= least + (1 << bits)) {
      throw InputError("the input holds {}, which does not fit inputs.bits = {} ({} to {})", value,
                       bits, least, least + (1 << bits) - 1);
    }
  }
}

/// Turns input vectors into rows of results.
class LayerCall {
 public:
  explicit LayerCall(const Call& call)
      : call_(call), index_(call.node.integer("layer")), weights_(find_weights()) {
    if (call.has(kLayerInputZero)) {
      input_zero_ = call.scalar(kLayerInputZero).cast(call.input(0).type()).integers()[0];
    }
  }

  const WeightMatrix& weights() const { return weights_; }
  int64_t input_zero() const { return input_zero_; }

  Tensor multiply(const Tensor& vectors, size_t count) const {
    const InputVectors inputs{vectors.bytes().first(count * weights_.rows()), count,
                              vectors.type() == DType::kInt8};
    Tensor sums = Tensor::uninitialized(
        DType::kInt32, {static_cast<int64_t>(count), static_cast<int64_t>(weights_.cols)});
    auto* out = sums.writable<int32_t>();
    if (count > 0) multiply_on_engine(inputs, {out, sums.size()});
    if (input_zero_ != 0) remove_input_zero(count, out);
    if (call_.has(kLayerWeightZeros)) remove_weight_zeros(inputs, out);
    if (!call_.has(kLayerInputScale)) return sums;
    if (!call_.node.has(kIntegerResult)) return rescale(sums);
    return map_floats(rescale(sums), nearbyintf).cast(DType::kInt32);
  }

 private:
  const WeightMatrix& find_weights() const {
    if (call_.context.engine == nullptr || index_ >= call_.context.layers.size()) {
      throw InputError("there is no layer {}", index_);
    }
    return call_.context.layers[index_].weights;
  }

  Tensor column_values(LayerInput input, DType type) const {
    return call_.input(input).cast(type).reshaped({static_cast<int64_t>(weights_.cols)});
  }

  void multiply_on_engine(const InputVectors& inputs, std::span<int32_t> sums) const {
    if (inputs.is_signed && call_.node.has(kBipolarInputs)) return multiply_bipolar(inputs, sums);
    const int64_t shift = inputs.is_signed ? call_.node.integer(kInputShift, 0) : 0;
    if (shift == 0) return call_.context.engine->multiply(index_, inputs, sums);
    if (shift < 0 || shift > 7) throw InputError("inputs cannot be shifted by {} bits", shift);
    std::vector<uint8_t> shifted(inputs.values.size());
    std::ranges::transform(inputs.values, shifted.begin(), [=](uint8_t x) { return x << shift; });
    call_.context.engine->multiply(index_, {shifted, inputs.count, true}, sums);
    for (int32_t& sum : sums) sum >>= shift;
  }

  // With the bit q for x = 2q - 1: sum xw = 2 sum qw - sum w. The padding took part as -1.
  void multiply_bipolar(const InputVectors& inputs, std::span<int32_t> sums) const {
    std::vector<uint8_t> bits(inputs.values.size());
    std::ranges::transform(inputs.values, bits.begin(), [](uint8_t x) { return x == 1; });
    call_.context.engine->multiply(index_, {bits, inputs.count, false}, sums);
    const Tensor weight_sums = column_values(kLayerWeightSums, DType::kInt32);
    for (size_t i = 0; i < sums.size(); ++i) {
      sums[i] =
          static_cast<int32_t>(2U * sums[i] - weight_sums.data<uint32_t>()[i % weights_.cols]);
    }
    const size_t cols = weights_.group_cols();
    for (size_t i = 0; i < bits.size(); ++i) {
      if (inputs.values[i] != 0) continue;
      const size_t block = i / weights_.group_rows;
      const int8_t* row =
          &weights_
               .values[i % weights_.group_rows * weights_.cols + block % weights_.groups * cols];
      for (size_t col = 0; col < cols; ++col)
        sums[block * cols + col] += static_cast<uint32_t>(row[col]);
      call_.operations += cols;
    }
    call_.operations += sums.size();
  }

  // sum (x - zx)(w - zw) = sum xw - zx sum w - zw sum (x - zx). Unsigned arithmetic lets the
  // terms wrap, as long as the result fits.
  void remove_input_zero(size_t count, int32_t* sums) const {
    const Tensor weight_sums = column_values(kLayerWeightSums, DType::kInt32);
    const auto zero = static_cast<uint32_t>(input_zero_);
    const size_t cols = weights_.cols;
    for (size_t row = 0; row < count; ++row, sums += cols) {
      for (size_t col = 0; col < cols; ++col) sums[col] -= zero * weight_sums.data<uint32_t>()[col];
    }
    call_.operations += count * cols;
  }

  void remove_weight_zeros(const InputVectors& inputs, int32_t* sums) const {
    const Tensor zeros = column_values(kLayerWeightZeros, DType::kInt32);
    const size_t length = weights_.group_rows;
    const size_t cols = weights_.group_cols();
    const uint32_t step = call_.node.has(kDoubledWeights) ? 2 : 1;
    for (size_t block = 0; block < inputs.count * weights_.groups; ++block, sums += cols) {
      auto total = static_cast<uint32_t>(-input_zero_ * static_cast<int64_t>(length));
      for (const uint8_t byte : inputs.values.subspan(block * length, length)) {
        total += inputs.is_signed ? static_cast<int8_t>(byte) : byte;
      }
      const uint32_t* zero = zeros.data<uint32_t>() + block % weights_.groups * cols;
      for (size_t col = 0; col < cols; ++col) sums[col] = step * sums[col] - total * zero[col];
    }
    call_.operations += inputs.values.size() + inputs.count * weights_.cols;
  }

  Tensor rescale(const Tensor& sums) const {
    const size_t cols = weights_.cols;
    const auto input_scale = static_cast<float>(call_.scalar(kLayerInputScale).at(0));
    const Tensor scales = column_values(kLayerWeightScales, DType::kFloat32);
    const Tensor bias = column_values(kLayerBias, DType::kFloat32);
    const auto* scale = scales.data<float>();
    const auto* offset = bias.data<float>();
    Tensor result = Tensor::uninitialized(DType::kFloat32, sums.shape());
    auto* out = result.writable<float>();
    const auto* in = sums.data<int32_t>();
    for (int64_t row = 0; row < sums.shape()[0]; ++row, in += cols, out += cols) {
      for (size_t col = 0; col < cols; ++col) {
        out[col] = static_cast<float>(in[col]) * (input_scale * scale[col]) + offset[col];
      }
    }
    call_.operations += sums.size();
    return result;
  }

  const Call& call_;
  size_t index_;
  const WeightMatrix& weights_;
  int64_t input_zero_ = 0;
};

[[noreturn]] void throw_misfit(const Tensor& x, const WeightMatrix& weights) {
  throw InputError("an input of {} does not fit weights of {} rows", shape_text(x.shape()),
                   weights.rows());
}

Tensor layer_convolution(const Call& call, const LayerCall& layer) {
  const Tensor& x = call.input(kLayerIntegers);
  const Window window = sliding_window(call.node, x.shape(), call.node.integers("kernel_shape"));
  const Shape shape = output_shape(window, x.shape()[0], layer.weights().cols);
  element_count(shape);
  if (shape[0] == 0)
    return {call.has(kLayerInputScale) && !call.node.has(kIntegerResult) ? DType::kFloat32
                                                                         : DType::kInt32,
            shape};
  const Patches patches(x, window, integer_attribute(layer.input_zero()).cast(x.type()));
  if (patches.length() != layer.weights().rows()) throw_misfit(x, layer.weights());
  // Enough vectors at a time that a call's overhead vanishes, in bounded memory.
  constexpr size_t kBatchBytes = 64 << 20;
  const size_t step = std::max<size_t>(kBatchBytes / patches.length(), 1);
  std::vector<Tensor> parts;
  for (int64_t image = 0; image < shape[0]; ++image) {
    for (size_t first = 0; first < patches.positions(); first += step) {
      const size_t count = std::min(step, patches.positions() - first);
      parts.push_back(layer.multiply(patches.gather(image, first, count), count));
      call.operations += count * patches.length();
    }
  }
  const Tensor rows = parts.size() == 1 ? parts[0] : concatenate(parts, 0);
  const auto positions = static_cast<int64_t>(patches.positions());
  return transpose(rows.reshaped({shape[0], positions, shape[1]}), {0, 2, 1}).reshaped(shape);
}

Outputs layer_product(const Call& call) {
  const Tensor& x = call.input(kLayerIntegers);
  if (!is_byte(x.type())) throw InputError("takes int8 or uint8, not {}", name_of(x.type()));
  check_input_range(x, input_bits_of(call.node));
  const LayerCall layer(call);
  if (call.node.has("kernel_shape")) return {layer_convolution(call, layer)};
  const WeightMatrix& weights = layer.weights();
  Shape shape = x.shape();
  if (shape.empty() || shape.back() != static_cast<int64_t>(weights.rows())) {
    throw_misfit(x, weights);
  }
  shape.back() = static_cast<int64_t>(weights.cols);
  return {layer.multiply(x, x.size() / weights.rows()).reshaped(shape)};
}

}  // namespace

void ValueRange::include(std::span<const float> values) {
  // Separate lanes, because the compiler may not reorder a float reduction itself.
  constexpr size_t kLanes = 32;
  std::array<float, kLanes> low{};
  std::array<float, kLanes> high{};
  for (size_t start = 0; start < values.size(); start += kLanes) {
    const size_t count = std::min(kLanes, values.size() - start);
    for (size_t i = 0; i < count; ++i) {
      const float x = std::abs(values[start + i]) <= FLT_MAX ? values[start + i] : 0;
      low[i] = x < low[i] ? x : low[i];
      high[i] = x > high[i] ? x : high[i];
    }
  }
  least = std::min(least, std::ranges::min(low));
  most = std::max(most, std::ranges::max(high));
}

void add_layer_operators(OperatorTable& table) {
  table[kLayerQuantize] = layer_quantize;
  table[kLayerProduct] = layer_product;
}

}  // namespace bitfold
