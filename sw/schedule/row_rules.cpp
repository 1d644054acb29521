#include "sw/schedule/row_rules.hpp"

#include <set>

#include "sw/graph/ops/layer_ops.hpp"

namespace bitfold {
namespace {

using Rule = std::optional<RowRule>;

constexpr int kFirstSpatialAxis = 2;

bool is_elementwise(const std::string& op) {
  static const std::set<std::string> ops{"Abs",
                                         "Add",
                                         "And",
                                         "Cast",
                                         "Ceil",
                                         "Celu",
                                         "Clip",
                                         "Cos",
                                         "Div",
                                         "Elu",
                                         "Equal",
                                         "Erf",
                                         "Exp",
                                         "Floor",
                                         "Gelu",
                                         "Greater",
                                         "GreaterOrEqual",
                                         "HardSigmoid",
                                         "HardSwish",
                                         "Identity",
                                         "LeakyRelu",
                                         "Less",
                                         "LessOrEqual",
                                         "Log",
                                         "Max",
                                         "Mean",
                                         "Min",
                                         "Mish",
                                         "Mul",
                                         "Neg",
                                         "Not",
                                         "Or",
                                         "Pow",
                                         "PRelu",
                                         "Reciprocal",
                                         "Relu",
                                         "Round",
                                         "Selu",
                                         "Shrink",
                                         "Sigmoid",
                                         "Sign",
                                         "Sin",
                                         "Softplus",
                                         "Softsign",
                                         "Sqrt",
                                         "Sub",
                                         "Sum",
                                         "Tanh",
                                         "ThresholdedRelu",
                                         "Where",
                                         "Xor",
                                         "com.microsoft.Gelu",
                                         "com.microsoft.QuickGelu"};
  return ops.contains(op);
}

bool slides_window(const Node& node) {
  return node.has("kernel_shape") && (node.op == kLayerProduct || node.op == "MaxPool" ||
                                      node.op == "AveragePool" || node.op == "LpPool");
}

std::vector<int64_t> pad_amounts(const Node& node, const Profile& profile) {
  return node.input(1) != kNoValue ? profile.constants.at(node.input(1)).integers()
                                   : node.integers("pads");
}

/// Finds the rule of one node for one axis.
class RuleFinder {
 public:
  RuleFinder(const Node& node, int axis, const Profile& profile)
      : node_(node), axis_(axis), profile_(profile), rank_(rank_of(node.outputs[0])) {}

  Rule find() const {
    const std::string& op = node_.op;
    if (op == "Split") return only_if(axis_attribute(0) != axis_);
    for (size_t i = 1; i < node_.outputs.size(); ++i) {
      if (profile_.is_computed(node_.outputs[i])) return std::nullopt;
    }
    if (is_elementwise(op)) return broadcasting();
    if (slides_window(node_)) return windowed();
    if (op == kLayerProduct) return only_if(axis_ < rank_ - 1);
    if (op == kLayerQuantize) return only_if(node_.has("range") && has_scalar_parameters());
    if (op == "QuantizeLinear" || op == "DequantizeLinear") {
      return only_if(has_scalar_parameters() ||
                     (node_.integer("block_size", 0) == 0 && axis_attribute(1) != axis_ &&
                      rank_of(node_.input(1)) <= 1));
    }
    if (op == "LRN") return only_if(axis_ >= kFirstSpatialAxis);
    if (op == "Softmax" || op == "LogSoftmax")
      return only_if(axis_ < axis_attribute(profile_.graph.opset < 13 ? 1 : -1));
    if (op == "LayerNormalization")
      return only_if(axis_ < axis_attribute(-1) && parameters_span(rank_ - 1 - axis_));
    if (op == "Concat" && axis_attribute(1) != axis_)
      return RowRule{std::vector<int>(node_.inputs.size(), axis_)};
    if (op == "Transpose") return transposed();
    if (op == "Pad") return padded();
    if (op != "DepthToSpace" || axis_ != kFirstSpatialAxis) return std::nullopt;
    RowRule rule = first_input_along(axis_);
    rule.scale = node_.integer("blocksize");
    return rule;
  }

 private:
  const Shape& shape_of(ValueId id) const { return profile_.values[id].shape; }
  int rank_of(ValueId id) const { return static_cast<int>(shape_of(id).size()); }
  int axis_attribute(int64_t otherwise) const {
    const int64_t axis = node_.integer("axis", otherwise);
    return static_cast<int>(axis < 0 ? axis + rank_ : axis);
  }

  template <class Test>
  bool all_parameters(const Test& test) const {
    return std::all_of(node_.inputs.begin() + 1, node_.inputs.end(),
                       [&](ValueId id) { return id == kNoValue || test(shape_of(id)); });
  }
  bool has_scalar_parameters() const {
    return all_parameters([](const Shape& shape) { return element_count(shape) == 1; });
  }
  bool parameters_span(int axes) const {
    return all_parameters([&](const Shape& shape) { return std::ssize(shape) <= axes; });
  }

  RowRule first_input_along(int axis) const {
    RowRule rule{std::vector<int>(node_.inputs.size(), kWhole)};
    rule.input_axes[0] = axis;
    return rule;
  }
  Rule only_if(bool condition) const { return condition ? Rule(first_input_along(axis_)) : Rule(); }

  Rule broadcasting() const {
    // Old opsets align an operand with the channels, or with an axis that they name.
    if (node_.has("axis") || (node_.op == "PRelu" && axis_ == 1)) return std::nullopt;
    RowRule rule;
    for (const ValueId id : node_.inputs) {
      const int own = id == kNoValue ? kWhole : axis_ - (rank_ - rank_of(id));
      rule.input_axes.push_back(own >= 0 && shape_of(id)[own] > 1 ? own : kWhole);
    }
    return rule;
  }

  Rule windowed() const {
    if (axis_ != kFirstSpatialAxis) return std::nullopt;
    RowRule rule = first_input_along(axis_);
    rule.window = sliding_window(node_, shape_of(node_.input(0)), node_.integers("kernel_shape"));
    // No band may lie wholly in the padding.
    const WindowAxis& rows = rule.window[0];
    const bool meets_input = rows.pad_begin < rows.reach() &&
                             (rows.output - 1) * rows.stride - rows.pad_begin < rows.input;
    return meets_input ? Rule(rule) : Rule();
  }

  Rule transposed() const {
    const Axes order = node_.integers("perm", reversed_axes(rank_));
    return first_input_along(static_cast<int>(resolve_axis(order[axis_], rank_)));
  }

  Rule padded() const {
    if (node_.input(3) != kNoValue) return std::nullopt;
    const std::vector<int64_t> amounts = pad_amounts(node_, profile_);
    RowRule rule = first_input_along(axis_);
    rule.rows_before = amounts[axis_];
    rule.rows_after = amounts[rank_ + axis_];
    const bool adds_rows = rule.rows_before != 0 || rule.rows_after != 0;
    const bool possible = std::min(rule.rows_before, rule.rows_after) >= 0 &&
                          (!adds_rows || node_.text("mode", "constant") == "constant");
    return possible ? Rule(rule) : Rule();
  }

  const Node& node_;
  const int axis_;
  const Profile& profile_;
  const int rank_;
};

}  // namespace

std::optional<RowRule> row_rule(const Node& node, int axis, const Profile& profile) {
  if (axis < 0 || node.inputs.empty() || node.outputs.empty() || node.outputs[0] == kNoValue)
    return std::nullopt;
  const Profile::Value& output = profile.values[node.outputs[0]];
  if (output.varies || output.bytes == 0 || axis >= std::ssize(output.shape) ||
      output.shape[axis] < 2) {
    return std::nullopt;
  }
  Rule rule = RuleFinder(node, axis, profile).find();
  for (size_t i = 0; rule && i < node.inputs.size(); ++i) {
    if (rule->input_axes[i] == kWhole) continue;
    const ValueId id = node.inputs[i];
    if (!profile.is_computed(id) || profile.values[id].bytes == 0) return std::nullopt;
  }
  return rule;
}

int preferred_axis(const Node& node, const Profile& profile) {
  if (slides_window(node)) return kFirstSpatialAxis;
  if (node.op != kLayerProduct) return kWhole;
  const Shape& shape = profile.values[node.input(0)].shape;
  return static_cast<int>(std::ranges::find_if(shape, [](int64_t n) { return n > 1; }) -
                          shape.begin());
}

Node node_for_band(const Node& node, const RowRule& rule, int64_t before, int64_t after,
                   const Profile& profile) {
  Node band = node;
  std::vector<int64_t> pads;
  size_t axis = 0;
  if (!rule.window.empty()) {
    pads = extents_of(rule.window, &WindowAxis::pad_begin);
    std::ranges::copy(extents_of(rule.window, &WindowAxis::pad_end), back_inserter(pads));
    band.attributes.erase("auto_pad");
  } else if (node.op == "Pad") {
    pads = pad_amounts(node, profile);
    axis = rule.input_axes[0];
    if (band.inputs.size() > 1) band.inputs[1] = kNoValue;
  } else {
    return band;
  }
  pads[axis] = before;
  pads[pads.size() / 2 + axis] = after;
  band.attributes["pads"] = Tensor::of_integers(pads);
  return band;
}

}  // namespace bitfold
