#pragma once

#include "sw/network/network_parts.hpp"

namespace bitfold {

/// What running a network shows of its values and its work. Amounts are for one pass.
struct Profile {
  struct Value {
    DType type = DType::kFloat32;
    Shape shape;
    uint64_t bytes = 0;   ///< The most that was seen.
    bool varies = false;  ///< The data may decide its shape.
  };
  struct LayerUse {
    double vectors = 0;
    double products = 0;
    bool is_signed = false;
    std::vector<uint8_t> typical;  ///< Some of its vectors, if the inputs were real.
  };

  const Graph& graph;
  std::vector<Value> values;
  /// The graph's constants, and the scales of the quantisers whose range is fixed.
  std::map<ValueId, Tensor> constants;
  std::vector<double> operations;  ///< By node: the work of a vector unit.
  std::vector<LayerUse> layers;

  bool is_computed(ValueId id) const { return id != kNoValue && !constants.contains(id); }
};

/// Runs the first few `calibration` samples, or, if that is null, the network's example.
Profile profile_network(const Network& network, size_t samples_per_pass, Samples* calibration);

/// A quick run on a graph's `inputs`, which finds only the constants and the shapes that never
/// vary.
Profile profile_shapes(const Network& network, const std::vector<Tensor>& inputs);

/// The layers that a node multiplies by, those in its branches included.
std::vector<uint32_t> layers_of(const Node& node);

/// The element operations of a call, less the `gathered_bytes` of its products, for which a
/// cluster has an engine of its own.
uint64_t vector_operations(const Graph& graph, const Call& call, const Outputs& outputs,
                           uint64_t gathered_bytes);

}  // namespace bitfold
