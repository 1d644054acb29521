#include "sw/import/output_meaning.hpp"

#include <algorithm>
#include <numeric>

#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {
namespace {

/// The axis of `to` that has as many elements before it, and as many along it, as one of `from`.
int32_t axis_after_reshape(const Shape& from, size_t axis, const Shape& to) {
  const AxisSplit wanted = split_at(from, axis);
  for (size_t i = to.size(); i-- > 0;) {
    const AxisSplit split = split_at(to, i);
    if (split.outer == wanted.outer && split.length == wanted.length)
      return static_cast<int32_t>(i);
  }
  return -1;
}

struct Traced {
  Meaning meaning = Meaning::kUnknown;
  int32_t axis = -1;
};

class MeaningTracer {
 public:
  explicit MeaningTracer(const FixedGraph& fixed) : fixed_(fixed) {
    for_each_node(fixed.graph.nodes, [&](const Node& node) {
      for (const ValueId id : node.outputs) producers_[id] = &node;
    });
  }

  Traced trace(ValueId id, int depth = 0) const {
    constexpr int kMostNodes = 64;
    const auto producer = producers_.find(id);
    if (id == kNoValue || producer == producers_.end() || depth == kMostNodes) return {};
    const Node& node = *producer->second;
    const auto is = [&](std::initializer_list<std::string_view> ops) {
      return std::ranges::count(ops, std::string_view(node.op)) > 0;
    };
    const auto last = static_cast<int32_t>(shape(id).size()) - 1;
    if (is({"ArgMax", "ArgMin", "Greater", "GreaterOrEqual", "Less", "LessOrEqual", "Round"}) ||
        (is({"TopK"}) && id != node.outputs[0]))
      return {Meaning::kClasses};
    if (is({kDenseProduct, "MatMul"})) return {Meaning::kScores, last};
    if (is({"Conv", kOverlapAdd})) return {Meaning::kScores, 1};
    if (is({"Softmax", "LogSoftmax"})) {
      const int64_t axis = node.integer("axis", fixed_.graph.opset < 13 ? 1 : -1);
      return {Meaning::kUnknown, static_cast<int32_t>(resolve_axis(axis, last + 1))};
    }
    const ValueId source = first_computed(node);
    if (source == kNoValue) return {};
    Traced traced = trace(source, depth + 1);
    if (is({"Gather", "ai.onnx.ml.ArrayFeatureExtractor"}) && source != node.input(0))
      return traced.meaning == Meaning::kClasses ? traced : Traced();
    if (is({"Reshape", "Flatten", "Squeeze", "Unsqueeze"})) {
      if (traced.axis >= 0) traced.axis = axis_after_reshape(shape(source), traced.axis, shape(id));
    } else if (is({"Transpose"})) {
      const Axes order = node.integers("perm", reversed_axes(last + 1));
      const auto moved = std::ranges::find(order, traced.axis);
      traced.axis = traced.axis < 0 || moved == order.end() ? -1 : moved - order.begin();
    } else if (shape(source).size() != shape(id).size() ||
               (traced.axis >= 0 && shape(source)[traced.axis] != shape(id)[traced.axis])) {
      return {};
    } else if (is({"Sigmoid", "HardSigmoid"})) {
      traced.meaning = Meaning::kProbabilities;
    } else if (!is({"Identity", "Cast", "Dropout"}) &&
               (traced.meaning != Meaning::kScores ||
                !is({"Add", "Mul", "Tanh", "GlobalAveragePool", "Resize"}))) {
      traced.meaning = Meaning::kUnknown;
    }
    return traced;
  }

 private:
  const Shape& shape(ValueId id) const { return fixed_.facts.at(id).shape; }

  ValueId first_computed(const Node& node) const {
    const auto found = std::ranges::find_if(node.inputs, [&](ValueId id) {
      return id != kNoValue && fixed_.graph.constant(id) == nullptr;
    });
    return found == node.inputs.end() || !node.branches.empty() ? kNoValue : *found;
  }

  const FixedGraph& fixed_;
  std::map<ValueId, const Node*> producers_;
};

}  // namespace

void trace_meaning(const FixedGraph& fixed, ValueId output, OutputPort& port) {
  const Traced traced = MeaningTracer(fixed).trace(output);
  port.meaning = traced.meaning;
  port.class_axis = traced.axis;
}

}  // namespace bitfold
