#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "bitfold/compiler/tensor.hpp"

namespace bitfold {

using ValueId = int32_t;
using ValueIds = std::vector<ValueId>;
inline constexpr ValueId kNoValue = -1;  ///< An optional input or output that is left out.

inline constexpr size_t kMaxNodes = 200'000;
inline constexpr ValueId kMaxValues = 2'000'000;

/// Every attribute is a tensor: int64 for numbers and lists of them, uint8 for text.
using Attributes = std::map<std::string, Tensor, std::less<>>;

Tensor integer_attribute(int64_t value);
Tensor text_attribute(std::string_view text);
Tensor float_scalar(float value);

struct Branch;

struct Node {
  std::string name;
  std::string op;  ///< ONNX's name. Operators of the compiler's own start with "bitfold.".
  ValueIds inputs;
  ValueIds outputs;
  Attributes attributes;
  std::vector<Branch> branches;  ///< See control_flow.hpp.

  ValueId input(size_t index) const { return index < inputs.size() ? inputs[index] : kNoValue; }

  bool has(std::string_view key) const { return attributes.contains(key); }
  const Tensor& attribute(std::string_view key) const;
  int64_t integer(std::string_view key) const;
  int64_t integer(std::string_view key, int64_t otherwise) const;
  bool flag(std::string_view key, bool otherwise = false) const;
  float real(std::string_view key, float otherwise) const;
  std::vector<int64_t> integers(std::string_view key, std::vector<int64_t> otherwise = {}) const;
  std::string_view text(std::string_view key, std::string_view otherwise) const;

  /// "node 'conv1' (Conv)", for messages.
  std::string place() const;
};

/// It also reads the values of the graph around it, without listing them.
struct Branch {
  std::vector<Node> nodes;
  ValueIds outputs;
  ValueIds inputs;
};

/// All that must exist before a node runs: its inputs, and what its branches read from outside.
ValueIds reads_of(const Node& node);

/// Visits the nodes in order, and those of a node's branches right after it.
template <class Nodes, class Visit>
void for_each_node(Nodes& nodes, const Visit& visit) {
  for (auto& node : nodes) {
    visit(node);
    for (auto& branch : node.branches) for_each_node(branch.nodes, visit);
  }
}

/// Nodes in the order in which they run. Each value is defined once.
struct Graph {
  int opset = 0;
  ValueId value_count = 0;
  std::vector<Node> nodes;
  std::map<ValueId, Tensor> constants;
  ValueIds inputs;
  ValueIds outputs;

  ValueId new_value();
  ValueId add_constant(Tensor value);
  const Tensor* constant(ValueId id) const;  ///< Null for a value that is computed.

  /// Drops the nodes and constants that no output depends on.
  void remove_unused();
};

}  // namespace bitfold
