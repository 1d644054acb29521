#include "sw/quantize/error_sources.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "common/memory_limit.hpp"
#include "common/progress.hpp"
#include "sw/data/relative_error.hpp"
#include "sw/graph/ops/layer_ops.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/quantize/products.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {
namespace {

/// Puts single layers of a quantised graph into the float graph that it was made from. The two
/// have the same numbers for the values that they share.
class LayerSplicer {
 public:
  LayerSplicer(Graph floats, const Graph& quantized) : floats_(std::move(floats)) {
    floats_.constants.insert(quantized.constants.begin(), quantized.constants.end());
    shared_.insert(floats_.inputs.begin(), floats_.inputs.end());
    for_each_node(floats_.nodes, [&](const Node& node) {
      shared_.insert(node.outputs.begin(), node.outputs.end());
      for (const Branch& branch : node.branches)
        shared_.insert(branch.inputs.begin(), branch.inputs.end());
    });
    for_each_node(quantized.nodes, [&](const Node& node) {
      for (const ValueId id : node.outputs) producers_[id] = &node;
      if (node.op == kLayerProduct) layers_.push_back(&node);
    });
  }

  Graph with_layer(size_t layer) const {
    std::vector<Node> nodes;
    std::set<const Node*> taken;
    collect(*layers_.at(layer), taken, nodes);
    Graph graph = floats_;
    replace(graph.nodes, nodes);
    return graph;
  }

 private:
  /// The node, after those that only the quantised graph has and that it needs.
  void collect(const Node& node, std::set<const Node*>& taken, std::vector<Node>& nodes) const {
    if (!taken.insert(&node).second) return;
    for (const ValueId id : node.inputs) {
      if (id != kNoValue && !shared_.contains(id) && producers_.contains(id))
        collect(*producers_.at(id), taken, nodes);
    }
    nodes.push_back(node);
  }

  static void replace(std::vector<Node>& nodes, const std::vector<Node>& layer) {
    const auto found = std::ranges::find(nodes, layer.back().outputs, &Node::outputs);
    if (found != nodes.end()) {
      nodes.insert(nodes.erase(found), layer.begin(), layer.end());
      return;
    }
    for (Node& node : nodes) {
      for (Branch& branch : node.branches) replace(branch.nodes, layer);
    }
  }

  Graph floats_;
  std::set<ValueId> shared_;
  std::map<ValueId, const Node*> producers_;
  std::vector<const Node*> layers_;
};

}  // namespace

double macs_of(const Layer& layer) {
  return static_cast<double>(layer.vectors_per_sample * layer.weights.values.size());
}

double macs_of(const Network& network) {
  double macs = 0;
  for (const Layer& layer : network.layers()) macs += macs_of(layer);
  return macs;
}

size_t affordable_samples(const Network& network, double macs) {
  const double each = 1 + macs_of(network) * static_cast<double>(network.layers().size());
  return std::max<size_t>(static_cast<size_t>(macs / each), 1);
}

std::vector<std::vector<double>> errors_of_single_layers(FixedGraph fixed, const Network& network,
                                                         const std::vector<Tensor>& samples,
                                                         int threads) {
  const NetworkParts& parts = network.parts();
  const std::vector<Product> products = extract_products(fixed, {});
  Graph floats = fixed.graph;
  floats.value_count = std::max(floats.value_count, parts.interpreter.graph().value_count);
  restore_products(floats, products);
  const Outputs expected = run_samples(Interpreter(floats), parts.signature, samples, {});
  const LayerSplicer splicer(std::move(floats), parts.interpreter.graph());

  ReferenceEngine engine(parts.layers);
  std::vector<std::vector<double>> errors(parts.layers.size());
  Progress progress("finding the layers that cause the error", errors.size());
  const auto measure = [&](size_t layer) {
    const Outputs outputs = run_samples(Interpreter(splicer.with_layer(layer)), parts.signature,
                                        samples, {parts.layers, &engine});
    for (size_t i = 0; i < outputs.size(); ++i)
      errors[layer].push_back(squared_error(outputs[i], expected[i]).relative());
    progress.advance();
  };
  const size_t fitting = jobs_that_fit(std::min(threads, tbb::this_task_arena::max_concurrency()),
                                       parts.sample_memory_bytes, free_memory());
  tbb::task_arena(static_cast<int>(fitting)).execute([&] {
    tbb::parallel_for(size_t{0}, errors.size(), measure);
  });
  return errors;
}

}  // namespace bitfold
