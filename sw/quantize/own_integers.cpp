#include "sw/quantize/own_integers.hpp"

#include <algorithm>
#include <set>

#include "common/arithmetic.hpp"
#include "sw/graph/ops/quantization_ops.hpp"

namespace bitfold {

OwnIntegerFinder::OwnIntegerFinder(const FixedGraph& fixed) : fixed_(fixed) {
  for_each_node(fixed.graph.nodes, [&](const Node& node) {
    for (const ValueId id : node.outputs) producers_[id] = &node;
  });
  producers_.erase(kNoValue);
}

/// Whether every element of the result is zero or an element of the first input.
bool OwnIntegerFinder::keeps_grid(const Node& node) const {
  static const std::set<std::string> selectors{
      "DepthToSpace", "Dropout", "Expand", "Flatten",   "Gather",   "GlobalMaxPool",
      "Identity",     "MaxPool", "Relu",   "Reshape",   "Slice",    "SpaceToDepth",
      "Split",        "Squeeze", "Tile",   "Transpose", "Unsqueeze"};
  if (node.op == "Resize" || node.op == "Upsample")
    return node.text("mode", "nearest") == "nearest";
  if (node.op != "Pad") return selectors.contains(node.op);
  if (node.input(2) == kNoValue) return node.real("value", 0) == 0;
  const Tensor* fill = fixed_.graph.constant(node.input(2));
  return fill != nullptr && (fill->size() == 0 || fill->at(0) == 0);
}

/// The node that made the value's elements, or null. Sets `rectified` if they passed a Relu since.
const Node* OwnIntegerFinder::source_of(ValueId value, bool& rectified) const {
  auto producer = producers_.find(value);
  while (producer != producers_.end() && keeps_grid(*producer->second)) {
    rectified |= producer->second->op == "Relu";
    producer = producers_.find(producer->second->input(0));
  }
  return producer == producers_.end() ? nullptr : producer->second;
}

OwnIntegerFinder::Bounds OwnIntegerFinder::bounds_of(ValueId integers,
                                                     const Bounds& of_type) const {
  bool rectified = false;
  const Node* node = source_of(integers, rectified);
  Bounds bounds = of_type;
  if (node == nullptr) return bounds;
  if (node->op == "Clip") {
    if (const Tensor* least = fixed_.graph.constant(node->input(1))) bounds.least = least->at(0);
    if (const Tensor* most = fixed_.graph.constant(node->input(2))) bounds.most = most->at(0);
  } else if (node->op == "QuantizeLinear") {
    const int shift = 8 - packed_bits(node->integer("output_dtype", 0)).value_or(8);
    bounds = {of_type.least / (1 << shift), (of_type.most + 1) / (1 << shift) - 1};
  } else if (node->op == "Cast") {
    const Node* rounding = source_of(node->input(0), rectified);
    if (rounding != nullptr && rounding->op == kRoundToRange)
      bounds = {rounding->real("least", 0), rounding->real("most", 0), rounding->flag("bipolar")};
  }
  const bool is_sound =
      bounds.least >= of_type.least && bounds.most <= of_type.most && bounds.least <= bounds.most;
  return is_sound ? bounds : of_type;
}

std::optional<OwnIntegers> OwnIntegerFinder::find(ValueId value) const {
  bool rectified = false;
  const Node* node = source_of(value, rectified);
  if (node == nullptr || node->op != "DequantizeLinear") return std::nullopt;
  const auto is_single = [&](ValueId id) {
    return id == kNoValue || element_count(fixed_.facts.at(id).shape) == 1;
  };
  const DType type = fixed_.facts.at(node->input(0)).type;
  if (!is_byte(type) || !is_single(node->input(1)) || !is_single(node->input(2)))
    return std::nullopt;

  const Bounds of_type = type == DType::kInt8 ? Bounds{-128, 127} : Bounds{0, 255};
  const Bounds bounds = bounds_of(node->input(0), of_type);
  const Tensor* given_zero = fixed_.graph.constant(node->input(2));
  const bool zero_varies = node->input(2) != kNoValue && given_zero == nullptr;
  if (zero_varies || bounds.most - bounds.least >= 254) return OwnIntegers{node, type};
  const double zero =
      given_zero == nullptr ? 0 : given_zero->cast(type).at(0);  // Padding holds it.
  const Tensor* scale = fixed_.graph.constant(node->input(1));
  rectified &= scale != nullptr && scale->at(0) > 0;
  if (bounds.bipolar && zero == 0 && !rectified) return OwnIntegers{node, type, 1, true};
  const auto least = static_cast<int>(rectified ? zero : std::min(bounds.least, zero));
  const auto most = static_cast<int>(std::max(bounds.most, zero));
  if (least >= 0) return OwnIntegers{node, DType::kUint8, bits_for(std::max(most, 1))};
  return OwnIntegers{node, DType::kInt8, 1 + bits_for(std::max(most, -least - 1))};
}

}  // namespace bitfold
