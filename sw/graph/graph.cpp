#include "sw/graph/graph.hpp"

#include <algorithm>
#include <set>

#include "bitfold/common/error.hpp"
#include "common/files.hpp"
#include "common/text.hpp"

namespace bitfold {
namespace {

void keep_needed(std::vector<Node>& nodes, const ValueIds& results, std::set<ValueId>& needed) {
  needed.insert(results.begin(), results.end());
  std::vector<Node> kept;
  std::ranges::reverse(nodes);
  for (Node& node : nodes) {
    for (ValueId& id : node.outputs) id = needed.contains(id) ? id : kNoValue;
    if (std::ranges::count(node.outputs, kNoValue) == std::ssize(node.outputs)) continue;
    needed.insert(node.inputs.begin(), node.inputs.end());
    for (Branch& branch : node.branches) keep_needed(branch.nodes, branch.outputs, needed);
    kept.push_back(std::move(node));
  }
  std::ranges::reverse(kept);
  nodes = std::move(kept);
}

const Tensor& single_number(const Node& node, std::string_view key) {
  const Tensor& value = node.attribute(key);
  if (value.size() != 1) throw InputError("attribute '{}' must be one number", key);
  return value;
}

}  // namespace

ValueIds reads_of(const Node& node) {
  ValueIds reads = node.inputs;
  std::set<ValueId> inner{kNoValue};
  for (const Branch& branch : node.branches) {
    inner.insert(branch.inputs.begin(), branch.inputs.end());
    reads.insert(reads.end(), branch.outputs.begin(), branch.outputs.end());
    for (const Node& nested : branch.nodes) {
      inner.insert(nested.outputs.begin(), nested.outputs.end());
      std::ranges::copy(reads_of(nested), std::back_inserter(reads));
    }
  }
  std::erase_if(reads, [&](ValueId id) { return inner.contains(id); });
  return reads;
}

Tensor integer_attribute(int64_t value) {
  return Tensor::of_integers({value}).reshaped({});
}

Tensor text_attribute(std::string_view text) {
  Tensor tensor = Tensor::uninitialized(DType::kUint8, {std::ssize(text)});
  std::ranges::copy(text, tensor.writable<char>());
  return tensor;
}

Tensor float_scalar(float value) {
  return Tensor::of_floats({value}).reshaped({});
}

const Tensor& Node::attribute(std::string_view key) const {
  const auto found = attributes.find(key);
  if (found == attributes.end()) throw InputError("attribute '{}' is missing", key);
  return found->second;
}

int64_t Node::integer(std::string_view key) const {
  return single_number(*this, key).integers()[0];
}

int64_t Node::integer(std::string_view key, int64_t otherwise) const {
  return has(key) ? integer(key) : otherwise;
}

bool Node::flag(std::string_view key, bool otherwise) const {
  return has(key) ? integer(key) != 0 : otherwise;
}

float Node::real(std::string_view key, float otherwise) const {
  return has(key) ? static_cast<float>(single_number(*this, key).at(0)) : otherwise;
}

std::vector<int64_t> Node::integers(std::string_view key, std::vector<int64_t> otherwise) const {
  if (has(key) && attribute(key).size() > 0) return attribute(key).integers();
  return otherwise;
}

std::string_view Node::text(std::string_view key, std::string_view otherwise) const {
  return has(key) ? text_of(attribute(key).bytes()) : otherwise;
}

std::string Node::place() const {
  return fmt::format("node '{}' ({})", printable(name), printable(op));
}

ValueId Graph::new_value() {
  if (value_count >= kMaxValues) throw InputError("the graph has over {} values", kMaxValues);
  return value_count++;
}

ValueId Graph::add_constant(Tensor value) {
  const ValueId id = new_value();
  constants[id] = std::move(value);
  return id;
}

const Tensor* Graph::constant(ValueId id) const {
  const auto found = constants.find(id);
  return found == constants.end() ? nullptr : &found->second;
}

void Graph::remove_unused() {
  std::set<ValueId> needed;
  keep_needed(nodes, outputs, needed);
  std::erase_if(constants, [&](const auto& entry) { return !needed.contains(entry.first); });
}

}  // namespace bitfold
