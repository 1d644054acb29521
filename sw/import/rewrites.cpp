#include "sw/import/rewrites.hpp"

#include <set>

#include "sw/graph/ops/product_ops.hpp"

namespace bitfold {

const RewriteTable& rewrites() {
  static const RewriteTable table = [] {
    RewriteTable all;
    add_attention_rewrites(all);
    add_classical_rewrites(all);
    add_control_rewrites(all);
    add_einsum_rewrite(all);
    add_few_bit_rewrites(all);
    add_fused_rewrites(all);
    add_picture_rewrites(all);
    add_product_rewrites(all);
    add_quantized_rewrites(all);
    add_recurrent_rewrites(all);
    return all;
  }();
  return table;
}

std::vector<std::string> supported_operators() {
  std::set<std::string> names{"Constant"};
  for (const auto& entry : rewrites()) names.insert(entry.first);
  for (const auto& entry : host_operators()) {
    if (!entry.first.starts_with("bitfold.")) names.insert(entry.first);
  }
  return {names.begin(), names.end()};
}

ValueId swap_last_axes(GraphBuilder& builder, ValueId id) {
  Axes order = all_axes(builder.shape(id).size());
  std::swap(order[order.size() - 2], order.back());
  return builder.transpose(id, order);
}

Attributes with_original_op(const Node& node) {
  Attributes attributes = node.attributes;
  attributes.emplace(kOriginalOp, text_attribute(node.op.substr(node.op.rfind('.') + 1)));
  return attributes;
}

}  // namespace bitfold
