#pragma once

#include <functional>
#include <span>

#include "bitfold/common/error.hpp"
#include "bitfold/compiler/layer.hpp"
#include "sw/data/layout.hpp"
#include "sw/data/onnx_tensor.hpp"
#include "sw/graph/graph.hpp"

namespace bitfold {

/// What operators need beside their inputs.
struct Context {
  std::span<const Layer> layers;
  ProductEngine* engine = nullptr;
  bool shapes_only = false;  ///< Costly operators may give zeros: only the shapes are wanted.
};

/// One execution of a node. All floats in a graph are float32.
struct Call {
  const Node& node;
  int opset;
  const Context& context;
  std::vector<const Tensor*> inputs;  ///< Null where left out.
  /// Set by an operator that does more than one operation an element.
  mutable uint64_t operations = 0;
  mutable bool gave_zeros = false;

  /// Asked by a costly operator once it has checked its inputs. If true, it must give zeros.
  bool skips_work() const { return gave_zeros = context.shapes_only; }

  bool has(size_t index) const { return index < inputs.size() && inputs[index] != nullptr; }
  const Tensor& input(size_t index) const;
  const Tensor& floats(size_t index, size_t least_rank = 0) const;
  const Tensor& scalar(size_t index) const;

  /// A list that old opsets give as an attribute and new ones as an input; empty if neither.
  std::vector<int64_t> list(size_t index, std::string_view attribute) const;

  size_t axis(int64_t otherwise) const;  ///< The attribute "axis", resolved for input 0.
};

using Outputs = std::vector<Tensor>;

/// A host operator. It trusts neither its inputs nor its attributes, and throws an InputError
/// that holds only the cause.
using Operator = std::function<Outputs(const Call&)>;
using OperatorTable = std::map<std::string, Operator, std::less<>>;

const OperatorTable& host_operators();

/// Whether `output` has the elements of the call's first input, and so cost nothing.
bool is_view(const Call& call, const Tensor& output);

/// Runs a node's operator, and checks that it gave every output that the node uses.
Outputs evaluate(const Operator& op, const Call& call);

// The families, one file each.
void add_activation_operators(OperatorTable& table);
void add_arithmetic_operators(OperatorTable& table);
void add_indexing_operators(OperatorTable& table);
void add_layer_operators(OperatorTable& table);
void add_normalization_operators(OperatorTable& table);
void add_pooling_operators(OperatorTable& table);
void add_product_operators(OperatorTable& table);
void add_quantization_operators(OperatorTable& table);
void add_reduction_operators(OperatorTable& table);
void add_resize_operators(OperatorTable& table);
void add_sampling_operators(OperatorTable& table);
void add_scatter_operators(OperatorTable& table);
void add_selection_operators(OperatorTable& table);
void add_shape_operators(OperatorTable& table);
void add_signal_operators(OperatorTable& table);

}  // namespace bitfold
