#include "bitfold/common/error.hpp"
#include "sw/graph/ops/product_ops.hpp"
#include "sw/import/model_parts.hpp"

namespace bitfold {

struct FloatModel::State {
  Path source;
  Signature signature;
  Interpreter interpreter;

  static std::shared_ptr<State> of(const ModelParts& model, Samples* samples, const Shape& shape) {
    if (model.matrix) {
      const Graph graph{
          .value_count = 3,
          .nodes = {{"matrix", "MatMul", {0, 1}, {2}, {{kIntegerResult, integer_attribute(1)}}}},
          .constants = {{1, model.matrix->cast(DType::kFloat32)}},
          .inputs = {0},
          .outputs = {2}};
      return std::make_shared<State>(
          State{model.source, matrix_signature(*model.matrix), Interpreter(graph)});
    }
    FixedModel fixed = at_place(model.source.string(), [&] {
      return fix_model(model, example_sample(model, samples, shape));
    });
    return std::make_shared<State>(
        State{model.source, fixed.signature, Interpreter(std::move(fixed.fixed.graph))});
  }
};

FloatModel::FloatModel(const Model& model, const Shape& sample_shape)
    : state_(State::of(model.parts(), nullptr, sample_shape)) {}

FloatModel::FloatModel(const Model& model, Samples& like)
    : state_(State::of(model.parts(), &like, {})) {}

Tensor FloatModel::run(const Tensor& samples) const {
  return first_output(state_->signature, run_all({samples}));
}

std::vector<Tensor> FloatModel::run_all(const std::vector<Tensor>& inputs) const {
  return at_place(state_->source.native(),
                  [&] { return run_samples(state_->interpreter, state_->signature, inputs, {}); });
}

}  // namespace bitfold
