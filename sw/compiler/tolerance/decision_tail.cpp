#include "sw/compiler/tolerance/decision_tail.hpp"

#include <algorithm>
#include <utility>

#include "sw/data/padding.hpp"

namespace bitfold {

std::optional<DecisionTail> DecisionTail::cut_off(FixedModel& model, size_t output) {
  static const std::set<std::string> deciding{"ArgMax", "Sigmoid", "Softmax"};
  static const std::set<std::string> passing{
      "Cast",     "DequantizeLinear", "Flatten",
      "Identity", "QuantizeLinear",   "Reshape",
      "Squeeze",  "Unsqueeze",        "ai.onnx.ml.ArrayFeatureExtractor"};
  constexpr size_t kMostScores = 1 << 16;  // More hold enough close calls by themselves.
  Graph& graph = model.fixed.graph;
  ValueId scores = kNoValue;
  ValueId wanted = graph.outputs[output];
  size_t first = 0;
  for (size_t i = graph.nodes.size(); i-- > 0;) {
    const Node& node = graph.nodes[i];
    if (std::ranges::count(node.outputs, wanted) == 0) continue;
    ValueIds computed = reads_of(node);
    std::erase_if(computed, [&](ValueId id) { return graph.constant(id) != nullptr; });
    if (computed.size() != 1 || !(deciding.contains(node.op) || passing.contains(node.op))) break;
    wanted = computed[0];
    if (deciding.contains(node.op)) std::tie(scores, first) = std::pair(wanted, i);
  }
  if (scores == kNoValue || model.fixed.varying.contains(scores)) return std::nullopt;
  const ValueFacts& facts = model.fixed.facts.at(scores);
  if (!is_float(facts.type) || element_count(facts.shape) > kMostScores) return std::nullopt;

  Graph tail = graph;
  tail.nodes.erase(tail.nodes.begin(), tail.nodes.begin() + first);
  tail.inputs = {scores};
  tail.outputs = {std::exchange(graph.outputs[output], scores)};
  tail.remove_unused();
  OutputPort& port = model.signature.outputs[output];
  port = {port.name, facts.type, facts.shape};
  return DecisionTail(std::move(tail));
}

Tensor DecisionTail::apply(const Tensor& scores) const {
  const Tensor output = interpreter_.run({scores.reshaped(sample_shape_in(scores))})[0];
  return output.reshaped(with_first_axis(1, output.shape()));
}

}  // namespace bitfold
