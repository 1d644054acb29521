// ONNX's own quantisation operators, and the rounding of QONNX's.
#include "sw/graph/ops/quantization_ops.hpp"

#include <cctype>
#include <cmath>

#include "common/text.hpp"
#include "sw/data/small_float.hpp"
#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/layer_ops.hpp"

namespace bitfold {
namespace {

Tensor quantize_to(const Tensor& x, const Tensor& scale, const Tensor& zero, DType type, int bits) {
  const float least =
      type == DType::kInt8 || type == DType::kInt16 ? -std::ldexp(1.0F, bits - 1) : 0;
  const float most = least + std::ldexp(1.0F, bits) - 1;
  const Tensor steps = zip_floats(x, scale, std::divides());
  const Tensor whole = zip_floats(steps, zero, [=](float value, float z) {
    return round_small(saturate(value, least - z, most - z)) + z;
  });
  if (!is_byte(type)) return whole.cast(type);
  Tensor bytes = Tensor::uninitialized(type, whole.shape());
  std::transform(whole.data<float>(), whole.data<float>() + whole.size(), bytes.writable<uint8_t>(),
                 [=](float value) { return static_cast<int32_t>(saturate(value, least, most)); });
  return bytes;
}

Outputs quantize_linear(const Call& call) {
  const int64_t code = call.node.integer("output_dtype", 0);
  if (const SmallFloat* format = small_float(code)) {
    const Tensor steps = zip_floats(call.input(0), quantization_parameter(call, 1), std::divides());
    return {rounded_to(*format, zip_floats(steps, quantization_parameter(call, 2), std::plus()),
                       call.node.flag("saturate", true))};
  }
  const DType type = call.has(2) ? call.input(2).type()
                     : code != 0 ? onnx_type(code)
                                 : DType::kUint8;
  if (is_float(type) || type == DType::kBool || size_of(type) > 2) {
    throw InputError("cannot quantise to {}", name_of(type));
  }
  const int bits = packed_bits(code).value_or(8 * static_cast<int>(size_of(type)));
  return {quantize_to(call.input(0), quantization_parameter(call, 1),
                      quantization_parameter(call, 2), type, bits)};
}

Outputs dequantize_linear(const Call& call) {
  const Tensor steps = zip_floats(call.input(0), quantization_parameter(call, 2), std::minus());
  return {zip_floats(steps, quantization_parameter(call, 1), std::multiplies())};
}

Outputs dynamic_quantize_linear(const Call& call) {
  const Tensor& x = call.floats(0);
  ValueRange range;
  range.include({x.data<float>(), x.size()});
  const float scale = range.most == range.least ? 1 : (range.most - range.least) / 255;
  const Tensor zero = float_scalar(round_small(saturate(-range.least / scale, 0, 255)));
  call.operations = 2 * x.size();
  return {quantize_to(x, float_scalar(scale), zero, DType::kUint8, 8), float_scalar(scale),
          zero.cast(DType::kUint8)};
}

float (*rounding_named(std::string name))(float) {
  for (char& letter : name) letter = static_cast<char>(std::toupper(static_cast<uint8_t>(letter)));
  if (name == "ROUND" || name == "HALF_EVEN") return nearbyintf;
  if (name == "CEIL") return ceilf;
  if (name == "FLOOR") return floorf;
  if (name == "DOWN" || name == "ROUND_TO_ZERO") return truncf;
  if (name == "HALF_UP") return roundf;
  if (name == "UP") return [](float x) { return std::copysign(std::ceil(std::abs(x)), x); };
  if (name == "HALF_DOWN")
    return [](float x) { return std::copysign(std::ceil(std::abs(x) - 0.5F), x); };
  throw InputError("rounding mode '{}' is not known", printable(name));
}

Outputs round_to_range(const Call& call) {
  const Tensor& x = call.floats(0);
  if (call.node.flag("bipolar"))
    return {map_floats(x, [](float value) { return value >= 0 ? 1.0F : -1.0F; })};
  const float least = call.node.real("least", -INFINITY);
  const float most = call.node.real("most", INFINITY);
  const auto round = rounding_named(std::string(call.node.text("rounding_mode", "ROUND")));
  return {map_floats(x, [=](float value) { return round(saturate(value, least, most)); })};
}

}  // namespace

Tensor quantization_parameter(const Call& call, size_t index) {
  if (index == 2 && !call.has(index)) return float_scalar(0);
  const Tensor& x = call.input(0);
  Tensor values = call.input(index).cast(DType::kFloat32);
  if (values.size() == 1) return values.reshaped({});
  const size_t axis = call.axis(1);
  const int64_t length = x.shape()[axis];
  if (const int64_t block = call.node.integer("block_size", 0); block > 0 && length > 0) {
    if (values.rank() != x.rank() || values.shape()[axis] != (length - 1) / block + 1) {
      throw InputError("input {} does not have one value for each block", index);
    }
    std::vector<int64_t> blocks(length);
    for (int64_t i = 0; i < length; ++i) blocks[i] = i / block;
    values = take(values, axis, blocks);
  } else if (values.rank() == 1) {
    values = along_axis(values, axis, x.rank());
  }
  if (broadcast_shape(values.shape(), x.shape()) != x.shape()) {
    throw InputError("input {} does not fit a tensor of {}", index, shape_text(x.shape()));
  }
  return values;
}

void add_quantization_operators(OperatorTable& table) {
  table["DequantizeLinear"] = dequantize_linear;
  table["DynamicQuantizeLinear"] = dynamic_quantize_linear;
  table["QuantizeLinear"] = quantize_linear;
  table[kRoundToRange] = round_to_range;
}

}  // namespace bitfold
