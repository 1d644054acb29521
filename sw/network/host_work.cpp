#include "sw/network/host_work.hpp"

#include "sw/graph/ops/layer_ops.hpp"
#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {

void HostWork::add(const HostWork& other) {
  operations += other.operations;
  activation_macs += other.activation_macs;
  weight_macs += other.weight_macs;
}

std::string host_op_name(const Node& node) {
  if (node.op == kLayerProduct) return "Requantize";
  if (node.op == kLayerQuantize) return "Quantize";
  return node.op.starts_with("bitfold.") ? node.op.substr(node.op.find('.') + 1) : node.op;
}

HostWork host_work_of(const Graph& graph, const Call& call, const Outputs& outputs) {
  const Node& node = call.node;
  HostWork work{call.operations};
  if (node.op == "MatMul" || node.op == "Conv" || node.op == kDenseProduct) {
    const bool has_weights = graph.constant(node.input(1)) != nullptr;
    (has_weights ? work.weight_macs : work.activation_macs) = call.operations;
  }
  if (work.operations > 0 || node.op == kLayerProduct) return work;
  for (const Tensor& output : outputs) {
    if (!is_view(call, output)) work.operations += output.size();
  }
  return work;
}

}  // namespace bitfold
