#pragma once

#include "sw/import/graph_builder.hpp"

namespace bitfold {

/// The values that stand for a node's outputs, in order. kNoValue for one that is not supported.
struct Rewritten {
  Rewritten(ValueId only) : outputs{only} {}
  Rewritten(ValueIds all) : outputs(std::move(all)) {}

  ValueIds outputs;
};

/// Spells an operator in simpler ones.
using Rewrite = std::function<Rewritten(GraphBuilder&, const Node&)>;
using RewriteTable = std::map<std::string, Rewrite, std::less<>>;

const RewriteTable& rewrites();

/// Every operator that a file may hold, sorted.
std::vector<std::string> supported_operators();

/// For a value of two dimensions or more.
ValueId swap_last_axes(GraphBuilder& builder, ValueId id);

/// `node`'s attributes, with a record of the user's operator unless they have one.
Attributes with_original_op(const Node& node);

ValueId reverse_first_axis(GraphBuilder& builder, ValueId id);

// The families, one file each.
void add_attention_rewrites(RewriteTable& table);
void add_classical_rewrites(RewriteTable& table);
void add_control_rewrites(RewriteTable& table);
void add_einsum_rewrite(RewriteTable& table);
void add_few_bit_rewrites(RewriteTable& table);
void add_fused_rewrites(RewriteTable& table);
void add_picture_rewrites(RewriteTable& table);
void add_product_rewrites(RewriteTable& table);
void add_quantized_rewrites(RewriteTable& table);
void add_recurrent_rewrites(RewriteTable& table);

}  // namespace bitfold
