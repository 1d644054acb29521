#include "sw/data/small_float.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "bitfold/common/error.hpp"

namespace bitfold {
namespace {

float value_of_code(const SmallFloat& format, int code) {
  if (format.mantissa_bits == 0)
    return code == 255 ? NAN : std::ldexp(1.0F, code - format.exponent_bias);
  const int sign_bit = 1 << (format.bits - 1);
  if (code == sign_bit && !format.has_negative_zero) return NAN;
  const int hidden_bit = 1 << format.mantissa_bits;
  const int exponent = code % sign_bit / hidden_bit;
  const int mantissa = code % hidden_bit;
  float magnitude = std::ldexp(static_cast<float>(exponent == 0 ? mantissa : hidden_bit + mantissa),
                               std::max(exponent, 1) - format.exponent_bias - format.mantissa_bits);
  if (magnitude > format.largest) magnitude = format.has_infinity && mantissa == 0 ? INFINITY : NAN;
  return code >= sign_bit ? -magnitude : magnitude;
}

float nearest_value(const SmallFloat& format, float x, bool saturate) {
  if (std::isfinite(x) && x != 0) {
    const int step = std::max(std::ilogb(x), 1 - format.exponent_bias) - format.mantissa_bits;
    x = std::ldexp(std::nearbyint(std::ldexp(x, -step)), step);
  }
  if (std::isnan(x) || std::abs(x) <= format.largest) return x;
  if (saturate || format.bits < 8) return std::copysign(format.largest, x);
  return format.has_infinity ? std::copysign(INFINITY, x) : NAN;
}

}  // namespace

const SmallFloat* small_float(int64_t onnx_type) {
  static const std::map<int64_t, SmallFloat> formats{
      {17, {8, 3, 7, 448, false, true}},         // FLOAT8E4M3FN
      {18, {8, 3, 8, 240, false, false}},        // FLOAT8E4M3FNUZ
      {19, {8, 2, 15, 57344, true, true}},       // FLOAT8E5M2
      {20, {8, 2, 16, 57344, false, false}},     // FLOAT8E5M2FNUZ
      {23, {4, 1, 1, 6, false, true}},           // FLOAT4E2M1
      {24, {8, 0, 127, 0x1p127F, false, false}}  // FLOAT8E8M0
  };
  const auto found = formats.find(onnx_type);
  return found == formats.end() ? nullptr : &found->second;
}

Tensor decoded_from(const SmallFloat& format, const Tensor& codes) {
  std::array<float, 256> table{};
  for (int code = 0; code < 1 << format.bits; ++code) table[code] = value_of_code(format, code);
  Tensor values = Tensor::uninitialized(DType::kFloat32, codes.shape());
  std::ranges::transform(codes.bytes(), values.writable<float>(),
                         [&](uint8_t code) { return table[code]; });
  return values;
}

Tensor rounded_to(const SmallFloat& format, const Tensor& values, bool saturate) {
  if (format.mantissa_bits == 0) throw InputError("rounding to float8e8m0 is not supported");
  Tensor result = values.cast(DType::kFloat32);
  for (float& x : std::span(result.writable<float>(), result.size()))
    x = nearest_value(format, x, saturate);
  return result;
}

}  // namespace bitfold
