// Functions of several tensors, element by element.
#include <cmath>

#include "sw/graph/operator.hpp"
#include "sw/graph/ops/elementwise.hpp"

namespace bitfold {
namespace {

using IntegerFunction = int64_t (*)(int64_t, int64_t);

/// Integer arithmetic wraps, and division by zero gives zero, as in NumPy.
int64_t wrapping_add(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) + b);
}

int64_t wrapping_subtract(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) - b);
}

int64_t wrapping_multiply(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) * b);
}

int64_t safe_divide(int64_t a, int64_t b) {
  return b == 0 || b == -1 ? wrapping_multiply(a, b) : a / b;
}

int64_t safe_remainder(int64_t a, int64_t b) {
  return b == 0 || b == -1 ? 0 : a % b;
}

int64_t floored_remainder(int64_t a, int64_t b) {
  const int64_t rest = safe_remainder(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/// Opsets before 7 align the second operand at "axis" instead of at the end.
Tensor aligned_operand(const Call& call, size_t index) {
  const Tensor& b = call.input(index);
  if (!call.node.flag("broadcast") || !call.node.has("axis")) return b;
  Shape shape = b.shape();
  shape.resize(std::max(call.input(0).rank() - call.axis(0), b.rank()), 1);
  return b.reshaped(shape);
}

template <class Real>
Tensor combine(const Tensor& a, const Tensor& b, const Real& real, IntegerFunction integer) {
  if (is_float(a.type()) || is_float(b.type())) return zip_floats(a, b, real);
  return zip_elements<int64_t>(a, b, DType::kInt64, integer);
}

/// Folds all the inputs from the left.
template <class Real>
Operator arithmetic(Real real, IntegerFunction integer, size_t least_inputs = 2) {
  return [=](const Call& call) -> Outputs {
    Tensor result = call.input(0);
    for (size_t i = 1; i < std::max(call.inputs.size(), least_inputs); ++i) {
      result = combine(result, aligned_operand(call, i), real, integer);
    }
    return {result.cast(call.input(0).type())};
  };
}

template <class Test>
Operator comparison(Test) {
  return [](const Call& call) -> Outputs {
    float (*const real)(float, float) = [](float a, float b) { return Test()(a, b) ? 1.0F : 0.0F; };
    const IntegerFunction integer = [](int64_t a, int64_t b) -> int64_t { return Test()(a, b); };
    return {combine(call.input(0), aligned_operand(call, 1), real, integer).cast(DType::kBool)};
  };
}

Outputs power(const Call& call) {
  const auto function = [](double a, double b) { return b == 2 ? a * a : std::pow(a, b); };
  return {zip_elements<double>(call.input(0), aligned_operand(call, 1), DType::kFloat64, function)
              .cast(call.input(0).type())};
}

Outputs modulo(const Call& call) {
  return arithmetic(fmodf, call.node.flag("fmod") ? safe_remainder : floored_remainder)(call);
}

Operator bitwise(IntegerFunction function) {
  return [function](const Call& call) -> Outputs {
    const Tensor& x = call.input(0);
    if (is_float(x.type())) throw InputError("takes integers, not {}", name_of(x.type()));
    const Tensor other = call.node.op == "BitwiseNot" ? integer_attribute(-1) : call.input(1);
    return {zip_elements<int64_t>(x, other, DType::kInt64, function).cast(x.type())};
  };
}

Outputs bit_shift(const Call& call) {
  const IntegerFunction left = [](int64_t a, int64_t b) -> int64_t {
    return b < 0 || b > 63 ? 0 : static_cast<uint64_t>(a) << b;
  };
  const IntegerFunction right = [](int64_t a, int64_t b) -> int64_t {
    return b < 0 || b > 63 ? 0 : static_cast<uint64_t>(a) >> b;
  };
  const std::string_view direction = call.node.text("direction", "");
  if (direction != "LEFT" && direction != "RIGHT")
    throw InputError("the direction must be LEFT or RIGHT");
  return bitwise(direction == "LEFT" ? left : right)(call);
}

Outputs parametric_relu(const Call& call) {
  const Tensor& x = call.floats(0);
  Tensor slope = call.input(1);
  if (call.opset < 7 && slope.rank() == 1 && x.rank() > 1) slope = along_axis(slope, 1, x.rank());
  return {zip_floats(x, slope, [](float v, float a) { return v < 0 ? a * v : v; })};
}

Outputs where(const Call& call) {
  const Shape shape = broadcast_shape(
      call.input(0).shape(), broadcast_shape(call.input(1).shape(), call.input(2).shape()));
  const Tensor condition = broadcast_to(call.input(0).cast(DType::kBool), shape);
  const Tensor chosen = broadcast_to(call.input(1), shape);
  Tensor result = broadcast_to(call.input(2).cast(chosen.type()), shape);
  auto* out = result.writable<uint8_t>();
  const size_t width = size_of(chosen.type());
  for (size_t i = 0; i < result.size(); ++i) {
    if (condition.data<uint8_t>()[i] != 0)
      std::memcpy(out + i * width, &chosen.bytes()[i * width], width);
  }
  return {result};
}

}  // namespace

void add_arithmetic_operators(OperatorTable& table) {
  const auto larger = [](auto a, auto b) { return a < b ? b : a; };
  const auto smaller = [](auto a, auto b) { return b < a ? b : a; };
  table["Add"] = arithmetic(std::plus(), wrapping_add);
  table["Sub"] = arithmetic(std::minus(), wrapping_subtract);
  table["Mul"] = arithmetic(std::multiplies(), wrapping_multiply);
  table["Div"] = arithmetic(std::divides(), safe_divide);
  table["Max"] = arithmetic(larger, larger, 1);
  table["Min"] = arithmetic(smaller, smaller, 1);
  table["Sum"] = arithmetic(std::plus(), wrapping_add, 1);
  table["Mean"] = [sum = table["Sum"]](const Call& call) -> Outputs {
    const auto count = static_cast<float>(call.inputs.size());
    return {map_floats(sum(call)[0], [=](float x) { return x / count; })};
  };
  table["Mod"] = modulo;
  table["Pow"] = power;
  table["PRelu"] = parametric_relu;
  table["Where"] = where;

  table["BitShift"] = bit_shift;
  table["BitwiseAnd"] = bitwise([](int64_t a, int64_t b) { return a & b; });
  table["BitwiseOr"] = bitwise([](int64_t a, int64_t b) { return a | b; });
  table["BitwiseXor"] = table["BitwiseNot"] = bitwise([](int64_t a, int64_t b) { return a ^ b; });

  table["Equal"] = comparison(std::equal_to());
  table["Greater"] = comparison(std::greater());
  table["GreaterOrEqual"] = comparison(std::greater_equal());
  table["Less"] = comparison(std::less());
  table["LessOrEqual"] = comparison(std::less_equal());
  table["And"] = comparison(std::logical_and());
  table["Or"] = comparison(std::logical_or());
  table["Xor"] = comparison(std::not_equal_to());
}

}  // namespace bitfold
