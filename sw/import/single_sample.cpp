#include "sw/import/single_sample.hpp"

#include <algorithm>

namespace bitfold {
namespace {

/// The input that holds the shape of the node's result, or 0.
size_t target_shape_input(const Node& node) {
  if (node.op == "Reshape" || node.op == "Expand") return 1;
  return node.op == "Resize" ? 3 : 0;
}

bool is_computed(const FixedGraph& fixed, ValueId id) {
  return fixed.facts.contains(id) && fixed.graph.constant(id) == nullptr;
}

/// Exporters write a fixed batch size into target shapes.
Graph with_batch_of_one(Graph graph, const FixedGraph& whole, int64_t batch) {
  for (Node& node : graph.nodes) {
    const size_t index = target_shape_input(node);
    if (index == 0 || !is_computed(whole, node.outputs[0])) continue;
    const Tensor* target = whole.graph.constant(node.input(index));
    if (target == nullptr || target->size() == 0) continue;
    Shape shape = target->integers();
    if (shape[0] % batch != 0) continue;
    shape[0] /= batch;
    node.inputs[index] = graph.add_constant(Tensor::of_integers(shape));
  }
  return graph;
}

/// Whether the batch is the first axis of the results, and of every Reshape.
bool batch_stays_first(const Graph& graph, const FixedGraph& whole, const FixedGraph& single,
                       int64_t batch) {
  const auto scales = [&](ValueId in_whole, ValueId in_single) {
    if (!single.facts.contains(in_single)) return false;
    Shape shape = single.facts.at(in_single).shape;
    if (!shape.empty()) shape[0] *= batch;
    return !shape.empty() && shape == whole.facts.at(in_whole).shape;
  };
  for (const Node& node : graph.nodes) {
    if (node.op != "Reshape" || !is_computed(whole, node.outputs[0])) continue;
    if (!scales(node.outputs[0], node.outputs[0])) return false;
  }
  return std::ranges::equal(whole.graph.outputs, single.graph.outputs, scales);
}

std::optional<FixedGraph> try_batch_of_one(const Graph& graph, const FixedGraph& whole,
                                           int64_t batch, const std::vector<Tensor>& examples) {
  try {
    FixedGraph single = fix_shapes(with_batch_of_one(graph, whole, batch), examples);
    if (batch_stays_first(graph, whole, single, batch)) return single;
  } catch (const InputError&) {
    // The graph is sound, for it ran on a whole batch: some constant holds the batch size.
  }
  return std::nullopt;
}

/// Repeats each input to its shape in `whole`, and keeps the first row of each output.
Graph with_repeated_sample(Graph graph, const FixedGraph& whole) {
  for (ValueId& input : graph.inputs) {
    const ValueId sample = graph.new_value();
    const ValueId shape = graph.add_constant(Tensor::of_integers(whole.facts.at(input).shape));
    graph.nodes.insert(graph.nodes.begin(), {"fill the batch", "Expand", {sample, shape}, {input}});
    input = sample;
  }
  const ValueId zero = graph.add_constant(Tensor::of_integers({0}));
  for (ValueId& output : graph.outputs) {
    const ValueId first_row = graph.new_value();
    graph.nodes.push_back({"first of the batch", "Gather", {output, zero}, {first_row}});
    output = first_row;
  }
  return graph;
}

}  // namespace

FixedGraph fix_single_sample(const Graph& graph, int64_t batch, const Signature& signature,
                             const std::vector<Tensor>& examples) {
  if (batch <= 1) return fix_shapes(graph, examples);
  std::vector<Tensor> batches = examples;
  for (size_t i = 0; i < batches.size(); ++i) {
    const InputPort& port = signature.inputs[i];
    if (port.lacks_batch_axis())
      batches[i] = broadcast_to(examples[i], with_first_axis(batch, port.sample_shape));
  }
  const FixedGraph whole = fix_shapes(graph, batches);
  if (auto single = try_batch_of_one(graph, whole, batch, examples)) return std::move(*single);
  for (const ValueId id : whole.graph.outputs) {
    const Shape& output = whole.facts.at(id).shape;
    if (!output.empty() && output[0] == batch) continue;
    throw InputError("the batch is fixed at {}, but the output, {}, has no row for each sample",
                     batch, shape_text(output));
  }
  FixedGraph repeated = fix_shapes(with_repeated_sample(graph, whole), examples);
  repeated.repeats = batch;
  return repeated;
}

}  // namespace bitfold
