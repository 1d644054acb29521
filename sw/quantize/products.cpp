#include "sw/quantize/products.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/progress.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {
namespace {

bool is_product(const Graph& graph, const Node& node) {
  return (node.op == "Conv" || node.op == kDenseProduct) &&
         graph.constant(node.input(1)) != nullptr;
}

/// The value for each entry of `axis`, if `values`, broadcast to `shape`, varies along no other.
std::optional<std::vector<float>> values_along(const Tensor& values, const Shape& shape,
                                               size_t axis) {
  if (broadcast_shape(values.shape(), shape) != shape) return std::nullopt;
  Shape own = values.shape();
  own.insert(own.begin(), shape.size() - own.size(), 1);
  const AxisSplit split = split_at(own, axis);
  const Tensor floats = values.cast(DType::kFloat32);
  const float* all = floats.data<float>();
  for (size_t line = 0; line < split.outer * split.length; ++line) {
    const float expected = all[line % split.length * split.inner];
    if (std::count(all + line * split.inner, all + (line + 1) * split.inner, expected) !=
        std::ptrdiff_t(split.inner))
      return std::nullopt;
  }
  std::vector<float> result(shape[axis]);
  for (size_t i = 0; i < result.size(); ++i) result[i] = all[i % split.length * split.inner];
  return result;
}

std::optional<ColumnGrid> column_grid(const WeightGrid& grid, const Shape& weights) {
  const auto scales = values_along(grid.scale, weights, 0);
  const auto zeros = values_along(grid.zero, weights, 0);
  const auto is_whole = [](float zero) { return std::abs(zero) < 256 && zero == std::trunc(zero); };
  if (!scales || !zeros || !std::ranges::all_of(*zeros, is_whole)) return std::nullopt;
  return ColumnGrid{*scales, {zeros->begin(), zeros->end()}};
}

class AffineFolder {
 public:
  explicit AffineFolder(FixedGraph& fixed) : fixed_(fixed) {
    for_each_node(fixed.graph.nodes, [&](Node& node) {
      for (const ValueId id : node.inputs) readers_[id].push_back(&node);
      for (const Branch& branch : node.branches) {
        for (const ValueId id : branch.outputs) readers_[id].push_back(nullptr);
      }
    });
    for (const ValueId id : fixed.graph.outputs) readers_[id].push_back(nullptr);
  }

  void fold(Node& node, Product& product) {
    std::vector<float> factors(product.cols(), 1);
    while (!node.has(kIntegerResult) && fold_next(node, factors, product.bias)) {
    }
    const size_t rows = product.rows();
    for (size_t col = 0; col < factors.size(); ++col) {
      const float factor = factors[col];
      if (factor == 1) continue;
      for (float& w : std::span(product.weights.writable<float>() + col * rows, rows)) w *= factor;
      if (product.grid) product.grid->scales[col] *= factor;
    }
  }

 private:
  bool fold_next(Node& node, std::vector<float>& factors, std::vector<float>& bias) {
    const ValueId result = node.outputs[0];
    const std::vector<Node*>& readers = readers_[result];
    if (readers.size() != 1 || readers[0] == nullptr) return false;
    Node& next = *readers[0];
    const bool adds = next.op == "Add" || next.op == "Sub";
    const bool commutes = next.op == "Add" || next.op == "Mul";
    if (!(adds || commutes || next.op == "Div") || next.inputs.size() != 2 || next.has("axis"))
      return false;
    const Tensor* operand =
        fixed_.graph.constant(next.inputs[commutes && next.inputs[1] == result ? 0 : 1]);
    if (operand == nullptr || operand->first_non_finite() < operand->size()) return false;
    const Shape& shape = fixed_.facts.at(result).shape;
    const auto values =
        values_along(*operand, shape, node.op == kDenseProduct ? shape.size() - 1 : 1);
    if (!values) return false;
    for (size_t col = 0; col < bias.size(); ++col) {
      const float value = (*values)[col];
      if (adds) {
        bias[col] += commutes ? value : -value;
      } else {
        const float factor = commutes ? value : 1 / value;
        factors[col] *= factor;
        bias[col] *= factor;
      }
    }
    node.outputs = std::exchange(next.outputs, {});
    return true;
  }

  FixedGraph& fixed_;
  std::map<ValueId, std::vector<Node*>> readers_;
};

/// The nodes that can become layers, in order. Those that share a name get "#1", "#2" and so on.
std::vector<Node*> name_products(Graph& graph) {
  std::vector<Node*> nodes;
  std::map<std::string, std::vector<Node*>> namesakes;
  for_each_node(graph.nodes, [&](Node& node) {
    if (is_product(graph, node)) namesakes[node.name].push_back(nodes.emplace_back(&node));
  });
  for (const auto& [name, group] : namesakes) {
    for (size_t i = 0; group.size() > 1 && i < group.size(); ++i)
      group[i]->name = fmt::format("{}#{}", name, i + 1);
  }
  return nodes;
}

}  // namespace

std::vector<Product> extract_products(FixedGraph& fixed, const Config& config) {
  Graph& graph = fixed.graph;
  const std::vector<Node*> nodes = name_products(graph);
  if (nodes.empty())
    throw InputError("has no product with constant weights, so nothing would run on the PEs");
  std::vector<std::string> names(nodes.size());
  std::ranges::transform(nodes, names.begin(), &Node::name);
  require_rules_match(config, names);

  std::vector<Product> products;
  std::map<ValueId, size_t> numbers;  // By output, since dropping the folded nodes moves the rest.
  AffineFolder folder(fixed);
  for (Node* found : nodes) {
    Node& node = *found;
    Config own = config_for_layer(config, node.name);
    if (own.compiler.place == Place::kHost) continue;
    Product& product = products.emplace_back(
        Product{.weights = *graph.constant(node.input(1)), .config = std::move(own)});
    product.bias.resize(product.cols());
    if (const auto grid = fixed.grids.find(node.input(1)); grid != fixed.grids.end()) {
      product.grid = column_grid(grid->second, product.weights.shape());
      if (!product.grid) {
        print_warning(fmt::format(
            "{}: its integer weights have several scales in a column, so they are quantised again",
            node.place()));
      }
    }
    folder.fold(node, product);
    if (product.weights.first_non_finite() < product.weights.size()) {
      throw InputError("{}: a weight is infinite or NaN", node.place());
    }
    node.inputs.resize(1);
    numbers[node.outputs[0]] = products.size() - 1;
  }
  graph.remove_unused();
  for_each_node(graph.nodes, [&](Node& node) {
    if (numbers.contains(node.outputs[0])) products[numbers[node.outputs[0]]].node = &node;
  });
  fixed.grids.clear();
  return products;
}

bool shares_sparsity(const Product& product, const Config& network) {
  return network.compiler.pruning == PruningScope::kGlobal &&
         product.config.compiler.sparsity > 0 &&
         !has_own_setting(network, product.node->name, "sparsity");
}

void restore_products(Graph& graph, const std::vector<Product>& products) {
  std::map<ValueId, const Product*> by_output;
  for (const Product& product : products) by_output[product.node->outputs[0]] = &product;
  for_each_node(graph.nodes, [&](Node& node) {
    const auto found = by_output.find(node.outputs[0]);
    if (found == by_output.end()) return;
    node.inputs.push_back(graph.add_constant(found->second->weights));
    node.inputs.push_back(graph.add_constant(Tensor::of_floats(found->second->bias)));
  });
}

}  // namespace bitfold
