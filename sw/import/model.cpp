#include "bitfold/compiler/model.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "common/text.hpp"
#include "sw/import/matrix_file.hpp"
#include "sw/import/model_parts.hpp"
#include "sw/import/onnx_file.hpp"
#include "sw/import/rewrites.hpp"

namespace bitfold {
namespace {

/// What reading a graph's nodes, branches included, finds out.
struct NodeSurvey {
  std::vector<std::string> supported = supported_operators();
  std::map<std::string, std::vector<std::string>> unsupported;  ///< Node names by operator.
  std::set<ValueId> used;
  std::set<ValueId>
      batch_second;  ///< Inputs of recurrent operators, whose batch axis is the second.

  void add(const std::vector<Node>& nodes, const ValueIds& outputs) {
    used.insert(outputs.begin(), outputs.end());
    for (const Node& node : nodes) {
      used.insert(node.inputs.begin(), node.inputs.end());
      if ((node.op == "LSTM" || node.op == "GRU" || node.op == "RNN") && !node.flag("layout"))
        batch_second.insert({node.input(0), node.input(5), node.input(6)});
      if (!std::ranges::binary_search(supported, node.op))
        unsupported[printable(node.op)].push_back("'" + node.name + "'");
      for (const Branch& branch : node.branches) add(branch.nodes, branch.outputs);
    }
  }
};

void refuse_unsupported(const NodeSurvey& survey, size_t outputs) {
  constexpr size_t kMostNames = 20;
  std::vector<std::string> entries;
  for (auto [op, names] : survey.unsupported) {
    if (const size_t count = names.size(); count > kMostNames) {
      names.resize(kMostNames);
      names.push_back(fmt::format("and {} more", count - kMostNames));
    }
    entries.push_back(fmt::format("{} (node{} {})", op, names.size() > 1 ? "s" : "", join(names)));
  }
  if (entries.empty()) return;
  throw InputError("unsupported operators: {}{}", join(entries, "; "),
                   outputs > 1 ? "; if some outputs do without them, --output chooses those" : "");
}

/// Infinities have uses, as bounds and masks; quantisation refuses them as weights.
void refuse_nan(const OnnxFile& file) {
  for (const auto& [id, tensor] : file.graph.constants) {
    if (!is_float(tensor.type())) continue;
    const std::span values(tensor.data<float>(), tensor.size());
    const auto nan = std::ranges::find_if(values, [](float x) { return std::isnan(x); });
    if (nan == values.end()) continue;
    throw InputError("tensor '{}': element {} is NaN", printable(file.constant_names.at(id)),
                     nan - values.begin());
  }
}

void drop_unused_inputs(OnnxFile& file, const NodeSurvey& survey) {
  for (size_t i = file.inputs.size(); i-- > 0;) {
    if (survey.used.contains(file.graph.inputs[i])) continue;
    file.inputs.erase(file.inputs.begin() + i);
    file.graph.inputs.erase(file.graph.inputs.begin() + i);
  }
  if (file.inputs.empty()) throw InputError("no output depends on an input");
}

void apply_input_shape(const Shape& given, InputSpec& spec) {
  // Of a model that declares no shape, a leading 1 is taken for the batch axis.
  const bool with_batch = spec.any_rank ? given.size() > 1 && given[0] == 1
                                        : given.size() == spec.sample_shape.size() + 1;
  const Shape sample(given.begin() + (with_batch ? 1 : 0), given.end());
  if (element_count(sample) == 0 || !(spec.any_rank || spec.allows(sample))) {
    throw InputError("the input shape {} does not fit the model's samples of {}", shape_text(given),
                     shape_text(spec.sample_shape));
  }
  if (spec.any_rank) spec.whole_shape = with_first_axis(1, sample);
  std::ranges::copy_backward(sample, spec.whole_shape.end());
  spec.sample_shape = sample;
  spec.any_rank = false;
}

/// The first axis of every input with two or more, if they agree on it, and otherwise 1.
int64_t fixed_batch(const std::vector<Declaration>& inputs) {
  std::set<int64_t> sizes;
  for (const Declaration& input : inputs) {
    if (input.shape && input.shape->size() > 1) sizes.insert(input.shape->front());
  }
  return sizes.size() == 1 ? std::max<int64_t>(*sizes.begin(), 1) : 1;
}

InputSpec describe_input(const Declaration& input, int64_t batch, bool batch_is_second) {
  InputSpec spec{.any_rank = !input.shape, .name = input.name};
  spec.type = at_place(fmt::format("input '{}'", printable(input.name)),
                       [&] { return onnx_type(input.onnx_type); });
  if (!input.shape) return spec;
  const Shape& shape = spec.whole_shape = *input.shape;
  const bool has_batch = !batch_is_second && !shape.empty() &&
                         (shape[0] <= 1 || (shape.size() > 1 && shape[0] == batch));
  spec.sample_shape.assign(shape.begin() + (has_batch ? 1 : 0), shape.end());
  return spec;
}

void choose_outputs(OnnxFile& file, std::vector<std::string> wanted) {
  std::vector<std::string> names(file.outputs.size());
  std::ranges::transform(file.outputs, names.begin(), &Declaration::name);
  if (wanted.empty()) wanted = names;
  const std::vector<Declaration> outputs = std::exchange(file.outputs, {});
  const ValueIds ids = std::exchange(file.graph.outputs, {});
  std::set<std::string> taken;
  for (const std::string& name : wanted) {
    const size_t index = std::ranges::find(names, name) - names.begin();
    if (index == names.size())
      throw InputError("has no output '{}', only '{}'", name, printable(join(names, "', '")));
    if (!taken.insert(name).second) continue;
    file.outputs.push_back(outputs[index]);
    file.graph.outputs.push_back(ids[index]);
  }
}

DeclaredOutput describe_output(const Declaration& output) {
  if (output.onnx_type == 0) return {output.name};
  return {output.name, at_place(fmt::format("output '{}'", printable(output.name)),
                                [&] { return onnx_type(output.onnx_type); })};
}

void import_onnx(ModelParts& model, const ImportOptions& options) {
  OnnxFile file = read_onnx(model.source);
  at_place(model.source.string(), [&] {
    choose_outputs(file, options.outputs);
    file.graph.remove_unused();
    NodeSurvey survey;
    survey.add(file.graph.nodes, file.graph.outputs);
    refuse_unsupported(survey, file.outputs.size());
    refuse_nan(file);
    drop_unused_inputs(file, survey);
    model.batch = fixed_batch(file.inputs);
    for (size_t i = 0; i < file.inputs.size(); ++i) {
      model.inputs.push_back(describe_input(file.inputs[i], model.batch,
                                            survey.batch_second.contains(file.graph.inputs[i])));
    }
    std::ranges::transform(file.outputs, std::back_inserter(model.outputs), describe_output);
  });
  model.graph = std::move(file.graph);
  model.synthetic_weights = file.metadata["bitfold.weights"] == "synthetic";
}

void import_matrix(const Tensor& matrix, ModelParts& model) {
  model.matrix = matrix;
  model.inputs = matrix_signature(matrix).input_specs();
}

}  // namespace

InputSpec Model::input_spec() const {
  return parts_->inputs[0];
}

const std::vector<InputSpec>& Model::input_specs() const {
  return parts_->inputs;
}

bool Model::is_matrix() const {
  return parts_->matrix.has_value();
}

const Path& Model::source() const {
  return parts_->source;
}

Model matrix_model(const Tensor& weights, const std::string& name) {
  auto model = std::make_shared<ModelParts>();
  model->source = name;
  ArrayInMemory array(weights, name);
  import_matrix(matrix_of(array), *model);
  return Model(std::move(model));
}

Model import_model(const Path& path, const ImportOptions& options) {
  auto model = std::make_shared<ModelParts>();
  model->source = path;
  const LongStep step("reading " + path.filename().string());
  if (holds_a_matrix(path)) {
    import_matrix(read_matrix(path), *model);
  } else {
    import_onnx(*model, options);
  }
  if (options.input_shape)
    at_place(path.string(), [&] { apply_input_shape(*options.input_shape, model->inputs[0]); });
  return Model(std::move(model));
}

}  // namespace bitfold
