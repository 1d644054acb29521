#include <algorithm>

#include "bitfold/sw/data/place.hpp"
#include "bitfold/sw/graph/product_ops.hpp"
#include "bitfold/sw/import/model_parts.hpp"

namespace bitfold {
namespace {

Shape choose_sample_shape(const InputSpec& spec, const Shape& given) {
  if (given.empty() && (spec.any_rank || std::ranges::count(spec.sample_shape, -1) > 0)) {
    throw InputError(
        "the model leaves its input's shape open ({}); give --input-shape",
        spec.any_rank ? "none is declared" : "samples are " + shape_text(spec.sample_shape));
  }
  if (given.empty()) return spec.sample_shape;
  if (!spec.any_rank && !spec.allows(given)) {
    throw InputError("takes samples of {}, not {}", shape_text(spec.sample_shape),
                     shape_text(given));
  }
  return given;
}

/// Exporters write a fixed batch size into the target shapes of Reshape, Expand and Resize.
Graph with_batch_of_one(const Graph& original, const FixedGraph& whole_batch, int64_t batch) {
  Graph graph = original;
  for (Node& node : graph.nodes) {
    if (node.op != "Reshape" && node.op != "Expand" && node.op != "Resize") continue;
    const size_t index = node.op == "Resize" ? 3 : 1;
    const Tensor* target = whole_batch.graph.constant(node.input(index));
    const bool depends_on_input = whole_batch.facts.contains(node.outputs[0]) &&
                                  whole_batch.graph.constant(node.outputs[0]) == nullptr;
    if (target == nullptr || target->size() == 0 || !depends_on_input) continue;
    Shape shape = target->integers();
    if (shape[0] % batch != 0) continue;
    shape[0] /= batch;
    node.inputs[index] = graph.add_constant(Tensor::of_integers(shape));
  }
  return graph;
}

Shape result_shape(const FixedGraph& fixed) {
  return fixed.facts.at(fixed.graph.outputs[0]).shape;
}

FixedGraph fix_single_sample(const ModelParts& model, const Tensor& example) {
  if (model.batch <= 1) return fix_shapes(model.graph, {example});
  Shape shape = example.shape();
  shape[0] = model.batch;
  const FixedGraph whole = fix_shapes(model.graph, {Tensor(example.type(), shape)});
  const std::string advice = fmt::format(
      "the batch is fixed at {}, and samples do not run alone; export with a batch of 1",
      model.batch);
  FixedGraph single = at_place(advice, [&] {
    return fix_shapes(with_batch_of_one(model.graph, whole, model.batch), {example});
  });
  if (element_count(result_shape(single)) * model.batch != element_count(result_shape(whole)))
    throw InputError("{}", advice);
  return single;
}

}  // namespace

Signature matrix_signature(const Tensor& matrix) {
  return {DType::kInt8, {matrix.shape()[0]}, true, DType::kInt32, {matrix.shape()[1]}, true};
}

FixedModel fix_model(const ModelParts& model, const Shape& sample_shape) {
  Signature signature{model.input.type, choose_sample_shape(model.input, sample_shape),
                      model.batch > 0};
  FixedGraph fixed = fix_single_sample(
      model, signature.graph_input(Tensor(signature.input_type, signature.sample_shape)));
  const ValueFacts& output = fixed.facts.at(fixed.graph.outputs[0]);
  if (element_count(output.shape) == 0)
    throw InputError("the output is empty: {}", shape_text(output.shape));
  signature.output_type = model.output_type.value_or(output.type);
  const bool has_batch = signature.has_batch_axis && !output.shape.empty() && output.shape[0] == 1;
  signature.output_sample_shape.assign(output.shape.begin() + (has_batch ? 1 : 0),
                                       output.shape.end());
  return {signature, std::move(fixed)};
}

struct FloatModel::State {
  Path source;
  Signature signature;
  Program program;
};

FloatModel::FloatModel(const Model& model, const Shape& sample_shape) {
  const ModelParts& parts = model.parts();
  if (parts.matrix) {
    const Graph graph{
        .value_count = 3,
        .nodes = {{"matrix", "MatMul", {0, 1}, {2}, {{kIntegerResult, integer_attribute(1)}}}},
        .constants = {{1, parts.matrix->cast(DType::kFloat32)}},
        .inputs = {0},
        .outputs = {2}};
    state_ = std::make_shared<State>(
        State{parts.source, matrix_signature(*parts.matrix), Program(graph)});
    return;
  }
  FixedModel fixed =
      at_place(parts.source.string(), [&] { return fix_model(parts, sample_shape); });
  state_ = std::make_shared<State>(
      State{parts.source, fixed.signature, Program(std::move(fixed.fixed.graph))});
}

Tensor FloatModel::run(const Tensor& samples) const {
  return at_place(state_->source.native(),
                  [&] { return run_samples(state_->program, state_->signature, samples, {}); });
}

}  // namespace bitfold
