#include "sw/import/graph_builder.hpp"

#include <algorithm>
#include <utility>

#include "bitfold/common/error.hpp"
#include "common/memory_limit.hpp"
#include "common/progress.hpp"
#include "sw/import/onnx_file.hpp"
#include "sw/import/rewrites.hpp"
#include "sw/import/varying_shapes.hpp"

namespace bitfold {
namespace {

FixedGraph build_all(const Graph& graph, GraphBuilder& builder, const char* label) {
  LongStep step(label);
  for (size_t i = 0; i < graph.nodes.size(); ++i) {
    step.now_at(fmt::format("{} of {}: {}", i + 1, graph.nodes.size(), graph.nodes[i].place()));
    builder.add(graph.nodes[i]);
  }
  return builder.finish();
}

/// Nothing if work was put off, and memory sufficed.
std::optional<FixedGraph> rehearse(const Graph& graph, const std::vector<Tensor>& examples) {
  GraphBuilder builder(graph, examples, true);
  try {
    FixedGraph fixed = build_all(graph, builder, "finding shapes");
    if (builder.is_conclusive()) return fixed;
  } catch (const InputError&) {
    if (builder.is_conclusive()) throw;
  }
  return std::nullopt;
}

/// An example in which nothing was found or selected would tell little about the nodes after it.
Tensor with_elements(const Tensor& example) {
  if (example.size() > 0) return example;
  Shape shape = example.shape();
  std::ranges::replace(shape, 0, 1);
  return {example.type(), shape};
}

}  // namespace

FixedGraph fix_shapes(const Graph& graph, const std::vector<Tensor>& examples) {
  if (std::optional<FixedGraph> fixed = rehearse(graph, examples)) return std::move(*fixed);
  GraphBuilder builder(graph, examples, false);
  return build_all(graph, builder, "folding constants");
}

GraphBuilder::GraphBuilder(const Graph& source, const std::vector<Tensor>& examples, bool rehearsal)
    : result_{{source.opset,
               source.value_count,
               {},
               source.constants,
               source.inputs,
               source.outputs}},
      free_bytes_(free_memory()),
      rehearsal_(rehearsal) {
  for (size_t i = 0; i < source.inputs.size(); ++i) examples_[source.inputs[i]] = examples.at(i);
}

ValueId GraphBuilder::resolve(ValueId id) const {
  const auto alias = aliases_.find(id);
  return alias == aliases_.end() ? id : alias->second;
}

const Tensor& GraphBuilder::value(ValueId id) const {
  if (const Tensor* known = result_.graph.constant(id)) return *known;
  const auto found = examples_.find(id);
  if (found == examples_.end()) throw InputError("an input is missing");
  return found->second;
}

void GraphBuilder::add(Node node) {
  for (ValueId& id : node.inputs) id = resolve(id);
  name_ = node_name_ = node.name;
  at_place(node.place(), [&] {
    try {
      add_node(node);
    } catch (const MemoryShortage&) {
      short_of_memory_ = true;
      throw;
    }
  });
}

void GraphBuilder::add_node(Node node) {
  const auto rewrite = rewrites().find(node.op);
  if (rewrite == rewrites().end()) return add_host_node(std::move(node));
  if (node.op != "If" && node.op != "Loop" && !is_rewritten_for_any_size(node.op)) {
    for (ValueId& id : node.inputs) id = with_fixed_shape(id);
  }
  const ValueIds results = rewrite->second(*this, node).outputs;
  for (size_t i = 0; i < node.outputs.size(); ++i) {
    if (node.outputs[i] == kNoValue) continue;
    if (i >= results.size() || results[i] == kNoValue)
      throw InputError("output {} is not supported", i);
    aliases_[node.outputs[i]] = results[i];
  }
}

/// The nodes of a loop's body can be added twice, so nothing known of `id` may stay.
void GraphBuilder::define(ValueId id, const Tensor& example, uint64_t bytes, bool varies) {
  result_.graph.constants.erase(id);
  result_.sizes[id] = bytes;
  examples_[id] = example_like(example);
  if (varies) result_.varying.insert(id);
}

void GraphBuilder::add_host_node(Node node) {
  const auto op = host_operators().find(node.op);
  if (op == host_operators().end()) throw InputError("the operator is not supported");
  const Context context{.shapes_only = true};
  const Context folding;
  // These read only the shape or type of their last input.
  const bool reads_shape = node.op == "Shape" || node.op == "Size";
  const bool reads_no_data = node.op == "CastLike" || (reads_shape && !varies(node.input(0)));
  const bool folds = std::all_of(
      node.inputs.begin(), node.inputs.end() - (reads_no_data && !node.inputs.empty() ? 1 : 0),
      [&](ValueId id) { return id == kNoValue || is_constant(id); });
  Call call{node, result_.graph.opset, folds ? folding : context};
  std::vector<const WeightGrid*> grids;
  for (const ValueId id : node.inputs) {
    call.inputs.push_back(id == kNoValue ? nullptr : &value(id));
    grids.push_back(result_.grids.contains(id) ? &result_.grids[id] : nullptr);
  }
  Outputs outputs = folds ? fold(op->second, call) : evaluate(op->second, call);
  const bool sized_by_data = data_decides_size(node, result_.graph);
  const bool size_varies =
      sized_by_data ||
      (!reads_shape && std::ranges::any_of(node.inputs, [&](ValueId id) { return varies(id); }));
  for (size_t i = 0; i < node.outputs.size(); ++i) {
    if (node.outputs[i] == kNoValue) continue;
    const uint64_t bytes = is_view(call, outputs[i]) ? 0 : std::as_const(outputs[i]).bytes().size();
    if (folds) {
      hold(outputs[i]);
      require_memory(folded_bytes_ += bytes, "folding the constants up to here", free_bytes_);
      result_.graph.constants[node.outputs[i]] = std::move(outputs[i]);
    } else {
      define(node.outputs[i], sized_by_data ? with_elements(outputs[i]) : outputs[i], bytes,
             size_varies);
    }
  }
  if (!folds) {
    result_.graph.nodes.push_back(std::move(node));
  } else if (auto grid = grid_of_result(op->second, call, grids);
             grid && node.outputs.size() == 1) {
    result_.grids[node.outputs[0]] = std::move(*grid);
  }
}

Outputs GraphBuilder::fold(const Operator& op, const Call& call) {
  constexpr uint64_t kCostlyOperations = uint64_t{1} << 27;
  if (rehearsal_) {
    const Context context{.shapes_only = true};
    const Call trial{call.node, call.opset, context, call.inputs};
    Outputs outputs = evaluate(op, trial);
    if (!trial.gave_zeros) return outputs;
    if (std::max(trial.operations, outputs[0].size()) >= kCostlyOperations) {
      put_off_work_ = true;
      return outputs;
    }
  }
  return evaluate(op, call);
}

void GraphBuilder::hold(const Tensor& tensor) {
  held_bytes_ += tensor.bytes().size();
  if (held_bytes_ > kMaxGraphBytes) {
    throw MemoryShortage("the tensors are above the limit of {} bytes", kMaxGraphBytes);
  }
}

/// A large value decides no shape, so all those of one size can share their zeros.
Tensor GraphBuilder::example_like(const Tensor& value) {
  constexpr size_t kLargestKept = 1 << 10;
  if (value.size() <= kLargestKept) return value;
  Tensor& zeros = zeros_[{value.type(), value.size()}];
  if (zeros.size() == 0) {
    hold(value);
    zeros = Tensor(value.type(), value.shape());
  }
  return zeros.reshaped(value.shape());
}

FixedGraph GraphBuilder::finish() {
  Graph& graph = result_.graph;
  for (ValueId& id : graph.outputs) id = resolve(id);
  graph.remove_unused();
  const PeakMemory peak = peak_memory(graph, result_.sizes);
  try {
    require_memory(peak.bytes, peak.place + ": one sample", free_bytes_);
  } catch (const MemoryShortage&) {
    short_of_memory_ = true;
    throw;
  }
  for (const auto* values : {&examples_, &graph.constants}) {
    for (const auto& [id, tensor] : *values) result_.facts[id] = {tensor.type(), tensor.shape()};
  }
  std::erase_if(result_.grids, [&](const auto& entry) { return !is_constant(entry.first); });
  return std::move(result_);
}

ValueId GraphBuilder::constant(Tensor value) {
  return result_.graph.add_constant(std::move(value));
}

ValueId GraphBuilder::apply(const std::string& op, ValueIds inputs, Attributes attributes) {
  return apply_all(op, std::move(inputs), 1, std::move(attributes))[0];
}

ValueIds GraphBuilder::apply_all(const std::string& op, ValueIds inputs, size_t count,
                                 Attributes attributes) {
  Node node{name_, op, std::move(inputs), ValueIds(count), std::move(attributes)};
  for (ValueId& id : node.outputs) id = result_.graph.new_value();
  add_node(node);
  for (ValueId& id : node.outputs) id = resolve(id);
  return node.outputs;
}

ValueId GraphBuilder::emit(const std::string& op, ValueIds inputs, Attributes attributes) {
  const ValueId output = result_.graph.new_value();
  add_host_node({name_, op, std::move(inputs), {output}, std::move(attributes)});
  return output;
}

ValueId GraphBuilder::reshape(ValueId id, const Shape& shape) {
  if (value(id).shape() == shape) return id;
  return emit("Reshape", {with_fixed_shape(id), constant(Tensor::of_integers(shape))},
              {{"allowzero", integer_attribute(1)}});
}

ValueId GraphBuilder::transpose(ValueId id, const Axes& order) {
  if (order == all_axes(shape(id).size())) return id;
  return emit("Transpose", {id}, {{"perm", Tensor::of_integers(order)}});
}

}  // namespace bitfold
