#pragma once

#include "sw/quantize/calibrate.hpp"
#include "sw/quantize/layer_notes.hpp"
#include "sw/quantize/own_integers.hpp"

namespace bitfold {

/// The first three inputs of a kLayerProduct, and what is known of them.
struct IntegerInput {
  ValueId integers = kNoValue;
  ValueId scale = kNoValue;
  ValueId zero = kNoValue;
  int bits = 8;
  bool bipolar = false;  ///< See kBipolarInputs.
  bool is_own = false;   ///< They are the file's.
};

/// Those of a kLayerQuantize.
Attributes quantizer_attributes(const InputScaling& scaling, int bits);

/// Finds or makes the integers that stand for the float inputs of products.
class LayerInputs {
 public:
  explicit LayerInputs(FixedGraph& fixed);

  /// Whether the file itself quantises the product's input, with one scale and no more bits than
  /// the product may have.
  bool is_quantized(const Product& product) const;

  /// Appends to `nodes` what it needs, once for each value and number of bits. A branch needs a
  /// copy of this object, since nothing outside it can use what is made there. Its InputErrors
  /// have no place.
  IntegerInput integers_for(const Product& product, const InputScalings& scalings,
                            std::vector<Node>& nodes, LayerNotes& notes);

 private:
  IntegerInput keep_integers(const Node& product, const OwnIntegers& own, std::vector<Node>& nodes);

  Graph& graph_;
  const FixedGraph& fixed_;
  std::shared_ptr<const OwnIntegerFinder> finder_;
  std::map<ScalingKey, IntegerInput> made_;
};

}  // namespace bitfold
