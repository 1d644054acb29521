// QONNX's quantisers and ONNX Runtime's packed weights become bytes and the steps that decode
// them, in the forms in which quantisation finds a file's own integers.
#include <cmath>

#include "common/arithmetic.hpp"
#include "sw/graph/ops/quantization_ops.hpp"
#include "sw/import/onnx_file.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

bool holds_only(const GraphBuilder& b, ValueId id, float number) {
  return b.is_constant(id) && b.value(id).size() == 1 && b.value(id).at(0) == number;
}

/// `(integers - zero) * scale`, where the two broadcast.
ValueId decoded(GraphBuilder& b, ValueId integers, ValueId scale, ValueId zero) {
  const ValueId floats = spell::cast(b, integers, DType::kFloat32);
  return b.apply("Mul", {holds_only(b, zero, 0) ? floats : b.apply("Sub", {floats, zero}), scale});
}

/// Rounds `steps` as the attributes of kRoundToRange say, and decodes them again.
ValueId through_integers(GraphBuilder& b, ValueId steps, const Attributes& rounding, ValueId scale,
                         ValueId zero) {
  const ValueId whole = b.apply(kRoundToRange, {steps}, rounding);
  const double least = rounding.at("least").at(0);
  const double most = rounding.at("most").at(0);
  if (least < -128 || most > (least < 0 ? 127 : 255)) return decoded(b, whole, scale, zero);
  const DType type = least < 0 ? DType::kInt8 : DType::kUint8;
  const ValueId bytes = spell::cast(b, whole, type);
  if (b.value(scale).size() != 1 || b.value(zero).size() != 1 || !b.is_constant(zero))
    return decoded(b, bytes, scale, zero);
  const Tensor byte_zero = b.value(zero).cast(type);
  if (!holds_only(b, zero, static_cast<float>(byte_zero.at(0))))
    return decoded(b, bytes, scale, zero);
  return b.apply("DequantizeLinear",
                 {bytes, scale, holds_only(b, zero, 0) ? kNoValue : b.constant(byte_zero)});
}

ValueId in_steps(GraphBuilder& b, const Node& node) {
  const ValueId steps = b.apply("Div", {node.input(0), node.input(1)});
  return holds_only(b, node.input(2), 0) ? steps : b.apply("Add", {steps, node.input(2)});
}

float bit_width_of(const GraphBuilder& b, ValueId id) {
  const Tensor& width = spell::constant_of(b, id, "the bit width");
  if (width.size() != 1 || !(width.at(0) >= 1 && width.at(0) <= 64))
    throw InputError("the bit width must be one number from 1 to 64");
  return static_cast<float>(width.at(0));
}

Attributes rounding_of(float least, float most, std::string_view mode) {
  return {{"least", float_scalar(least)},
          {"most", float_scalar(most)},
          {"rounding_mode", text_attribute(mode)}};
}

Attributes rounding_to_bits(const Node& node, float bits, bool narrow, std::string_view mode) {
  const float spare = node.flag("narrow", narrow) ? 1 : 0;
  const float half = std::exp2(bits - 1);
  mode = node.text("rounding_mode", mode);
  return node.flag("signed", true) ? rounding_of(spare - half, half - 1, mode)
                                   : rounding_of(0, 2 * half - 1 - spare, mode);
}

Attributes bipolar_rounding() {
  Attributes rounding = rounding_of(-1, 1, "");
  rounding["bipolar"] = integer_attribute(1);
  return rounding;
}

ValueId rewrite_quant(GraphBuilder& b, const Node& node) {
  const float bits = bit_width_of(b, node.input(3));
  const bool bipolar = bits == 1 && node.flag("signed", true);
  return through_integers(
      b, in_steps(b, node),
      bipolar ? bipolar_rounding() : rounding_to_bits(node, bits, true, "ROUND"), node.input(1),
      node.input(2));
}

ValueId rewrite_bipolar_quant(GraphBuilder& b, const Node& node) {
  return through_integers(b, node.input(0), bipolar_rounding(), node.input(1), spell::real(b, 0));
}

/// Version 1 drops low bits and keeps the scale. Version 2 has a sixth input, and a new scale.
ValueId rewrite_trunc(GraphBuilder& b, const Node& node) {
  const ValueId whole = b.apply("Round", {in_steps(b, node)});
  const float bits =
      bit_width_of(b, node.input(node.inputs.size() > 5 ? node.inputs.size() - 1 : 4));
  if (node.inputs.size() <= 5) {
    const ValueId shifted =
        spell::times(b, whole, std::exp2(bits - bit_width_of(b, node.input(3))));
    return through_integers(b, shifted,
                            rounding_of(-INFINITY, INFINITY, node.text("rounding_mode", "FLOOR")),
                            node.input(1), node.input(2));
  }
  const ValueId ratio = b.apply("Log", {b.apply("Div", {node.input(4), node.input(1)})});
  const ValueId shift = b.apply("Round", {spell::times(b, ratio, 1 / std::log(2.0F))});
  const ValueId divisor = b.apply("Pow", {spell::real(b, 2), shift});
  const ValueId zero = b.apply("Div", {spell::cast(b, node.input(2), DType::kFloat32), divisor});
  return through_integers(b, b.apply("Div", {whole, divisor}),
                          rounding_to_bits(node, bits, false, "FLOOR"), node.input(4), zero);
}

int field_bits(const Node& node) {
  const int64_t bits = node.integer("bits", 4);
  if (bits < 1 || 8 % bits != 0) throw InputError("fields of {} bits are not supported", bits);
  return static_cast<int>(bits);
}

/// Bytes that hold `rows` rows of fields, each row from a new byte, as [rows, cols].
ValueId unpacked_rows(GraphBuilder& b, ValueId packed, int bits, int64_t rows, int64_t cols) {
  const Tensor& bytes = spell::constant_of(b, packed, "packed integers");
  const int64_t stored = ceil_div(cols * bits, 8) * 8 / bits;
  const auto count = static_cast<int64_t>(element_count({rows, stored}));
  if (bytes.type() != DType::kUint8 || std::ssize(bytes.bytes()) * 8 != count * bits) {
    throw InputError("{} {} does not hold {} rows of {} fields of {} bits", name_of(bytes.type()),
                     shape_text(bytes.shape()), rows, cols, bits);
  }
  const Tensor fields = unpack_bits(bytes, bits, DType::kUint8, count).reshaped({rows, stored});
  return spell::slice(b, b.constant(fields), 1, 0, cols);
}

ValueId rewrite_matmul_nbits(GraphBuilder& b, const Node& node) {
  const int bits = field_bits(node);
  const int64_t length = node.integer("K");
  const int64_t cols = node.integer("N");
  const int64_t block = node.integer("block_size");
  if (element_count({length, cols}) == 0 || element_count({block}) == 0)
    throw InputError("K, N and block_size must be positive");
  const int64_t blocks = ceil_div(length, block);
  std::vector<int64_t> in_order = all_axes(length);
  for (int64_t& row : in_order) row /= block;
  const ValueId block_of_row = node.input(4) != kNoValue
                                   ? spell::slice(b, node.input(4), 0, 0, length)
                                   : spell::list(b, in_order);
  const auto by_row = [&](ValueId by_block) {
    return b.apply("Gather", {b.reshape(by_block, {cols, blocks}), block_of_row},
                   spell::on_axis(1));
  };
  ValueId zero = node.input(3);
  if (zero != kNoValue && !is_float(b.value(zero).type()))
    zero = unpacked_rows(b, zero, bits, cols, blocks);
  zero = zero == kNoValue ? spell::real(b, static_cast<float>(1 << (bits - 1))) : by_row(zero);
  const ValueId integers =
      spell::slice(b, unpacked_rows(b, node.input(1), bits, cols, blocks * block), 1, 0, length);
  const ValueId weights = swap_last_axes(b, decoded(b, integers, by_row(node.input(2)), zero));
  return spell::plus(b, b.apply("MatMul", {node.input(0), weights}, with_original_op(node)),
                     node.input(5));
}

/// An embedding table of blocked integers. Bytes hold several, unless "bits" is 8.
ValueId rewrite_gather_block_quantized(GraphBuilder& b, const Node& node) {
  ValueId data = node.input(0);
  ValueId zero = node.input(3);
  const Shape scales = b.shape(node.input(2));
  const size_t axis = resolve_axis(node.integer("quantize_axis", 1), scales.size());
  const int64_t block = node.integer("block_size", 128);
  if (b.value(data).type() == DType::kUint8 && !node.has(kWidenedTable)) {
    const int bits = field_bits(node);
    Shape shape = spell::shape_of_rank(b, data, scales.size(), "the table");
    shape.back() *= 8 / bits;
    const auto rows = static_cast<int64_t>(split_at(shape, shape.size() - 1).outer);
    data = b.reshape(unpacked_rows(b, data, bits, rows, shape.back()), shape);
    zero = zero == kNoValue ? b.constant(broadcast_to(integer_attribute(1 << (bits - 1)), scales))
                            : b.reshape(unpacked_rows(b, zero, bits, rows, scales.back()), scales);
  }
  const ValueId table =
      b.apply("DequantizeLinear", {data, node.input(2), zero},
              {{"axis", integer_attribute(axis)}, {"block_size", integer_attribute(block)}});
  return b.apply("Gather", {table, node.input(1)}, spell::on_axis(node.integer("gather_axis", 0)));
}

}  // namespace

void add_few_bit_rewrites(RewriteTable& table) {
  for (const std::string domain :
       {"qonnx.custom_op.general.", "finn.custom_op.general.", "onnx.brevitas."}) {
    table[domain + "BipolarQuant"] = rewrite_bipolar_quant;
    table[domain + "IntQuant"] = table[domain + "Quant"] = rewrite_quant;
    table[domain + "Trunc"] = rewrite_trunc;
  }
  table["com.microsoft.GatherBlockQuantized"] = rewrite_gather_block_quantized;
  table["com.microsoft.MatMulNBits"] = rewrite_matmul_nbits;
}

}  // namespace bitfold
