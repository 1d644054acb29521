#pragma once

#include "sw/quantize/calibrate.hpp"

namespace bitfold {

/// The first three inputs of a kLayerProduct.
struct IntegerInput {
  ValueId integers = kNoValue;
  ValueId scale = kNoValue;
  ValueId zero = kNoValue;
};

/// Finds or makes the integers that stand for the float inputs of products.
class LayerInputs {
 public:
  explicit LayerInputs(FixedGraph& fixed);

  /// Whether the file itself quantises the value, to bytes with one scale.
  bool is_quantized(ValueId value) const { return find_dequantizer(value) != nullptr; }

  /// Appends to `nodes` what it needs, once for each value and number of bits. A branch needs
  /// a copy of this object, since nothing outside it can use what is made there. Its InputErrors
  /// have no place.
  IntegerInput integers_for(const Node& product, int bits, const ValueRanges& ranges,
                            std::vector<Node>& nodes);

 private:
  const Node* find_dequantizer(ValueId value) const;
  bool keeps_grid(const Node& node) const;
  IntegerInput own_integers(const Node& product, const Node& dequantizer, std::vector<Node>& nodes);

  FixedGraph& fixed_;
  std::map<ValueId, const Node*> producers_;
  std::map<std::pair<ValueId, int>, IntegerInput> made_;
};

}  // namespace bitfold
