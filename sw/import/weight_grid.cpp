#include "sw/import/weight_grid.hpp"

#include <set>

#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/quantization_ops.hpp"

namespace bitfold {
namespace {

/// Moves a scale or zero point as the call moves its first input.
Tensor moved_alike(const Operator& op, const Call& call, const Tensor& parameter) {
  if (parameter.size() == 1) return parameter.reshaped({});
  const Tensor full = broadcast_to(parameter, call.input(0).shape());
  Call same = call;
  same.inputs[0] = &full;
  return op(same)[0];
}

}  // namespace

std::optional<WeightGrid> grid_of_result(const Operator& op, const Call& call,
                                         const std::vector<const WeightGrid*>& grids) {
  if (!call.has(0)) return std::nullopt;
  const std::string& name = call.node.op;
  const bool from_bytes = is_byte(call.input(0).type());
  if (name == "DequantizeLinear" && from_bytes) {
    return WeightGrid{quantization_parameter(call, 1), quantization_parameter(call, 2)};
  }
  if (name == "Cast" && is_float(onnx_type(call.node.integer("to")))) {
    if (from_bytes) return WeightGrid{float_scalar(1), float_scalar(0)};
    if (grids[0] != nullptr) return *grids[0];
  }
  // Weights-only files often spell DequantizeLinear as Cast, Sub and Mul or Div.
  if (name == "Sub" && grids[0] != nullptr && grids[0]->scale == float_scalar(1)) {
    return WeightGrid{grids[0]->scale, zip_floats(grids[0]->zero, call.input(1), std::plus())};
  }
  if (name == "Div" && grids[0] != nullptr) {
    return WeightGrid{zip_floats(grids[0]->scale, call.input(1), std::divides()), grids[0]->zero};
  }
  for (size_t i = 0; name == "Mul" && i < 2; ++i) {
    if (grids[i] == nullptr) continue;
    return WeightGrid{zip_floats(grids[i]->scale, call.input(1 - i), std::multiplies()),
                      grids[i]->zero};
  }
  // Zeros lie on every grid, so padding may continue that of its neighbours.
  if (name == "Pad" && grids[0] != nullptr && call.node.attributes.empty() &&
      (!call.has(2) || call.input(2) == float_scalar(0)) && call.input(0).size() > 0) {
    Node node = call.node;
    node.attributes["mode"] = text_attribute("edge");
    const Call edge{node, call.opset, call.context, call.inputs};
    return WeightGrid{moved_alike(op, edge, grids[0]->scale),
                      moved_alike(op, edge, grids[0]->zero)};
  }
  static const std::set<std::string> movers{"Expand", "Flatten", "Gather",    "Identity", "Reshape",
                                            "Slice",  "Squeeze", "Transpose", "Unsqueeze"};
  if (grids[0] == nullptr || !movers.contains(name)) return std::nullopt;
  return WeightGrid{moved_alike(op, call, grids[0]->scale), moved_alike(op, call, grids[0]->zero)};
}

}  // namespace bitfold
