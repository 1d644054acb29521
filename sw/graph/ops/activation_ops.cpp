// Functions of one element.
#include <cmath>
#include <limits>
#include <numbers>

#include "sw/graph/operator.hpp"
#include "sw/graph/ops/elementwise.hpp"

namespace bitfold {
namespace {

float sigmoid(float x) {
  return 1 / (1 + std::exp(-x));
}

float softplus(float x) {
  return std::max(x, 0.0F) + std::log1p(std::exp(-std::abs(x)));
}

float unit_clamp(float x) {
  return std::min(std::max(x, 0.0F), 1.0F);
}

/// Integers pass through the function as floats, and keep their type.
template <class Function>
Outputs apply_function(const Call& call, const Function& function) {
  return {map_floats(call.input(0), function).cast(call.input(0).type())};
}

Operator library_function(float (*function)(float)) {
  return [function](const Call& call) { return apply_function(call, function); };
}

/// For functions that are exact on integers too.
template <class Function>
Operator exact_function(Function function) {
  return [function](const Call& call) -> Outputs {
    const Tensor& x = call.input(0);
    if (is_float(x.type())) return {map_floats(x, function)};
    return {map_elements<int64_t>(x, DType::kInt64, function).cast(x.type())};
  };
}

/// `function` takes an element and the values of two attributes.
template <class Function>
Operator with_attributes(const char* first, float first_default, const char* second,
                         float second_default, Function function) {
  return [=](const Call& call) {
    const float a = call.node.real(first, first_default);
    const float b = call.node.real(second, second_default);
    return apply_function(call, [=](float x) { return function(x, a, b); });
  };
}

template <class Function>
Operator with_alpha(float otherwise, Function function) {
  return [=](const Call& call) {
    const float alpha = call.node.real("alpha", otherwise);
    return apply_function(call, [=](float x) { return function(x, alpha); });
  };
}

template <class T>
T negated(T x) {
  return std::is_integral_v<T> && x == std::numeric_limits<T>::lowest() ? x : -x;
}

Outputs clip(const Call& call) {
  const auto bound = [&](size_t index, const char* attribute, float otherwise) {
    return call.has(index) ? call.scalar(index)
                           : float_scalar(call.node.real(attribute, otherwise));
  };
  const Tensor least = bound(1, "min", -INFINITY);
  const Tensor most = bound(2, "max", INFINITY);
  const Tensor& x = call.input(0);
  const auto between = [&]<class T>(T low, T high, DType type) {
    return map_elements<T>(x, type, [=](T v) { return std::min(std::max(v, low), high); });
  };
  if (is_float(x.type())) return {between(float(least.at(0)), float(most.at(0)), DType::kFloat32)};
  return {between(least.integers()[0], most.integers()[0], DType::kInt64).cast(x.type())};
}

Outputs gelu(const Call& call) {
  if (call.node.text("approximate", "none") == "tanh") {
    const float factor = std::sqrt(2 / std::numbers::pi_v<float>);
    return apply_function(call, [=](float x) {
      return x * (1 + std::tanh(factor * (x + 0.044715F * x * x * x))) / 2;
    });
  }
  return apply_function(call, [](float x) { return x * (1 + std::erf(x / std::sqrt(2.0F))) / 2; });
}

Outputs dropout(const Call& call) {
  const Tensor& x = call.input(0);
  if (call.has(2) && call.scalar(2).at(0) != 0 && (!call.has(1) || call.scalar(1).at(0) != 0)) {
    throw InputError("training mode is not supported; export the model for inference");
  }
  if (call.node.outputs.size() < 2 || call.node.outputs[1] == kNoValue) return {x};
  return {x, broadcast_to(float_scalar(1).cast(DType::kBool), x.shape())};
}

Outputs is_infinite(const Call& call) {
  const bool positive = call.node.flag("detect_positive", true);
  const bool negative = call.node.flag("detect_negative", true);
  const auto test = [=](float x) { return std::isinf(x) && (x > 0 ? positive : negative); };
  return {map_floats(call.input(0), test).cast(DType::kBool)};
}

void add_library_functions(OperatorTable& table) {
  const std::initializer_list<std::pair<const char*, float (*)(float)>> functions{
      {"Acos", acosf}, {"Acosh", acoshf},      {"Asin", asinf},      {"Asinh", asinhf},
      {"Atan", atanf}, {"Atanh", atanhf},      {"Ceil", ceilf},      {"Cos", cosf},
      {"Cosh", coshf}, {"Erf", erff},          {"Exp", expf},        {"Floor", floorf},
      {"Log", logf},   {"Round", nearbyintf},  {"Sigmoid", sigmoid}, {"Sin", sinf},
      {"Sinh", sinhf}, {"Softplus", softplus}, {"Sqrt", sqrtf},      {"Tan", tanf},
      {"Tanh", tanhf}};
  for (const auto& [name, function] : functions) table[name] = library_function(function);
  table["HardSwish"] = library_function([](float x) { return x * unit_clamp(x / 6 + 0.5F); });
  table["Mish"] = library_function([](float x) { return x * std::tanh(softplus(x)); });
  table["Reciprocal"] = library_function([](float x) { return 1 / x; });
  table["Softsign"] = library_function([](float x) { return x / (1 + std::abs(x)); });
}

}  // namespace

void add_activation_operators(OperatorTable& table) {
  add_library_functions(table);
  table["Abs"] = exact_function([](auto x) { return x < 0 ? negated(x) : x; });
  table["Neg"] = exact_function([](auto x) { return negated(x); });
  table["Relu"] = exact_function([](auto x) { return x < 0 ? 0 : x; });
  table["Sign"] = exact_function([](auto x) { return (x > 0) - (x < 0); });

  table["Celu"] = with_alpha(1, [](float x, float a) { return x > 0 ? x : a * std::expm1(x / a); });
  table["Elu"] = with_alpha(1, [](float x, float a) { return x > 0 ? x : a * std::expm1(x); });
  table["LeakyRelu"] = with_alpha(0.01F, [](float x, float a) { return x < 0 ? a * x : x; });
  table["Swish"] = with_alpha(1, [](float x, float a) { return x * sigmoid(a * x); });
  table["ThresholdedRelu"] = with_alpha(1, [](float x, float a) { return x > a ? x : 0; });
  table["com.microsoft.QuickGelu"] =
      with_alpha(1.702F, [](float x, float a) { return x * sigmoid(a * x); });
  table["HardSigmoid"] = with_attributes(
      "alpha", 0.2F, "beta", 0.5F, [](float x, float a, float b) { return unit_clamp(a * x + b); });
  table["Selu"] = with_attributes(
      "alpha", 1.67326319F, "gamma", 1.05070102F,
      [](float x, float a, float g) { return g * (x > 0 ? x : a * std::expm1(x)); });
  table["Shrink"] = with_attributes("lambd", 0.5F, "bias", 0, [](float x, float limit, float bias) {
    return std::abs(x) > limit ? x - (x > 0 ? bias : -bias) : 0;
  });

  table["Clip"] = clip;
  table["Dropout"] = dropout;
  table["Gelu"] = table["com.microsoft.Gelu"] = gelu;
  table["IsInf"] = is_infinite;
  table["IsNaN"] = [](const Call& call) -> Outputs {
    return {map_floats(call.input(0), [](float x) { return std::isnan(x); }).cast(DType::kBool)};
  };
  table["Not"] = library_function([](float x) { return x == 0 ? 1.0F : 0.0F; });
}

}  // namespace bitfold
