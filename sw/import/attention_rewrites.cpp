// ONNX's and ONNX Runtime's operators for attention and rotary embedding.
#include "sw/import/attention.hpp"

namespace bitfold {
namespace {

void refuse_input(const Node& node, size_t index, std::string_view name) {
  if (node.input(index) != kNoValue) throw InputError("the input {} is not supported", name);
}

void refuse_flag(const Node& node, std::string_view key) {
  if (node.flag(key)) throw InputError("{} is not supported", key);
}

ValueId past_length(GraphBuilder& b, ValueId past) {
  return past == kNoValue ? spell::whole(b, 0) : spell::extent(b, past, 2);
}

ValueId as_heads(GraphBuilder& b, ValueId x, int64_t heads) {
  return b.shape(x).size() == 4 ? x : split_heads(b, x, heads);
}

Rewritten rewrite_attention(GraphBuilder& b, const Node& node) {
  const int64_t shared = node.integer("kv_num_heads", 0);
  const ValueId query = as_heads(b, node.input(0), node.integer("q_num_heads", 0));
  const ValueId key = after_past(b, node.input(4), as_heads(b, node.input(1), shared));
  const ValueId value = after_past(b, node.input(5), as_heads(b, node.input(2), shared));
  Attention attention(b, node, query, key, value);
  if (ValueId mask = node.input(3); mask != kNoValue) {
    const bool is_truth = b.value(mask).type() == DType::kBool;
    // A mask that is too short hides the keys beyond it; one of length 1 broadcasts in opset 23.
    if (const Shape shape = b.shape(mask); !shape.empty() && (shape.back() > 1 || b.opset() > 23))
      mask = spell::pad_to(b, mask, shape.size() - 1, spell::extent(b, key, 2),
                           is_truth ? 0 : -INFINITY);
    is_truth ? attention.allow(mask) : attention.add_bias(mask);
  }
  ValueId first_query = past_length(b, node.input(4));
  if (node.input(6) != kNoValue) {
    const ValueId lengths = per_sequence(b, node.input(6));
    attention.allow(b.apply("Less", {attention.key_positions(), lengths}));
    if (node.input(4) == kNoValue)
      first_query = b.apply("Sub", {lengths, spell::extent(b, query, 2)});
  }
  if (node.flag("is_causal")) attention.make_causal(first_query);
  const ValueId y = attention.finish();
  const auto stage = static_cast<size_t>(node.integer("qk_matmul_output_mode", 0));
  if (stage >= Attention::kStageCount) throw InputError("qk_matmul_output_mode must be 0 to 3");
  return ValueIds{query == node.input(0) ? y : merge_heads(b, y), key, value,
                  attention.scores(static_cast<Attention::Stage>(stage))};
}

/// ONNX Runtime's masks: each sequence's end, its end and start, or 1 for each key that counts.
void apply_padding_mask(GraphBuilder& b, const Node& node, ValueId mask, int64_t batch,
                        Attention& attention) {
  if (mask == kNoValue) return;
  const float penalty = node.real("mask_filter_value", -10000);
  const Shape shape = b.shape(mask);
  if (shape.size() == 2 || shape.size() == 3) {
    const ValueId spread =
        b.apply("Unsqueeze", {mask}, spell::on_axes(shape.size() == 2 ? Axes{1, 2} : Axes{1}));
    return attention.allow(b.apply("Greater", {spread, spell::whole(b, 0)}), penalty);
  }
  if (shape != Shape{batch} && shape != Shape{2 * batch})
    throw InputError("a mask of {} is not supported", shape_text(shape));
  const bool has_starts = shape[0] > batch;
  const ValueId keys = attention.key_positions();
  const ValueId ends = has_starts ? spell::slice(b, mask, 0, 0, batch) : mask;
  ValueId allowed = b.apply("Less", {keys, per_sequence(b, ends)});
  if (has_starts) {
    const ValueId starts = per_sequence(b, spell::slice(b, mask, 0, batch, 2 * batch));
    allowed = b.apply("And", {allowed, b.apply("GreaterOrEqual", {keys, starts})});
  }
  attention.allow(allowed, penalty);
}

/// The queries, keys and values that lie side by side on the last axis of `packed`.
ValueIds unpacked(GraphBuilder& b, ValueId packed, const Shape& widths) {
  if (widths.size() != 3) throw InputError("needs three widths, not {}", shape_text(widths));
  return b.apply_all("Split", {packed, spell::list(b, widths)}, 3, spell::on_axis(-1));
}

/// Self-attention with its three projections as one product.
Rewritten rewrite_projected_attention(GraphBuilder& b, const Node& node) {
  refuse_flag(node, "do_rotary");
  refuse_flag(node, "past_present_share_buffer");
  const int64_t width = spell::shape_of_rank(b, node.input(1), 2, "the weights")[1] / 3;
  const ValueId product = b.apply("MatMul", {node.input(0), node.input(1)}, with_original_op(node));
  ValueIds parts = unpacked(b, spell::plus(b, product, node.input(2)),
                            node.integers("qkv_hidden_sizes", {width, width, width}));
  for (ValueId& part : parts) part = split_heads(b, part, node.integer("num_heads"));
  const ValueId past = node.input(4);
  const ValueId past_key = past == kNoValue ? past : spell::entry(b, past, 0, 0);
  const ValueId key = after_past(b, past_key, parts[1]);
  const ValueId value =
      after_past(b, past == kNoValue ? past : spell::entry(b, past, 0, 1), parts[2]);
  Attention attention(b, node, parts[0], key, value);
  apply_padding_mask(b, node, node.input(3), b.shape(key)[0], attention);
  attention.add_bias(node.input(5));
  if (node.flag("unidirectional")) attention.make_causal(past_length(b, past_key));
  const ValueId y = merge_heads(b, attention.finish());
  if (b.shape(key) != b.shape(value)) return y;
  const auto stacked = [&](ValueId x) { return b.apply("Unsqueeze", {x}, spell::on_axes({0})); };
  return ValueIds{y, b.apply("Concat", {stacked(key), stacked(value)}, spell::on_axis(0))};
}

Rewritten rewrite_quantized_attention(GraphBuilder& b, const Node& node) {
  const auto operand = [&](size_t index, size_t scale, size_t zero) {
    return b.apply("DequantizeLinear", {node.input(index), node.input(scale), node.input(zero)});
  };
  Node plain = node;
  plain.inputs = {operand(0, 3, 6), operand(1, 4, 7), node.input(2), node.input(5), node.input(8)};
  return rewrite_projected_attention(b, plain);
}

/// Queries, keys and values as heads, from whichever of its forms MultiHeadAttention is given.
ValueIds multi_head_operands(GraphBuilder& b, const Node& node) {
  ValueIds parts{node.input(0), node.input(1), node.input(2)};
  const int64_t heads = node.integer("num_heads");
  for (size_t first = 0; first < 2; ++first) {
    if (parts[first] == kNoValue || b.shape(parts[first]).size() != 5) continue;
    const ValueId packed = parts[first];  // [batch, position, head, part, channel]
    for (size_t i = first; i < 3; ++i)
      parts[i] = spell::reshape_after(b, spell::entry(b, packed, 3, i - first), 2, {-1});
  }
  int64_t start = 0;
  for (ValueId& part : parts) {
    if (b.shape(part).size() != 3) continue;  // Heads come with their bias added.
    const int64_t end = start + b.shape(part)[2];
    if (node.input(3) != kNoValue)
      part = spell::plus(b, part, spell::slice(b, node.input(3), 0, start, end));
    part = split_heads(b, part, heads);
    start = end;
  }
  return parts;
}

Rewritten rewrite_multi_head_attention(GraphBuilder& b, const Node& node) {
  refuse_input(node, 8, "past_sequence_length");
  refuse_input(node, 9, "cache_indirection");
  const ValueIds parts = multi_head_operands(b, node);
  const ValueId key = after_past(b, node.input(6), parts[1]);
  const ValueId value = after_past(b, node.input(7), parts[2]);
  Attention attention(b, node, parts[0], key, value);
  apply_padding_mask(b, node, node.input(4), b.shape(key)[0], attention);
  attention.add_bias(node.input(5));
  if (node.flag("unidirectional")) attention.make_causal(past_length(b, node.input(6)));
  const ValueId y = merge_heads(b, attention.finish());
  return ValueIds{y, key, value, attention.scores(Attention::kMasked)};
}

/// `ids` is [batch, position], or one number: the first position of every sequence.
ValueId rotate_at(GraphBuilder& b, ValueId x, ValueId ids, ValueId cos, ValueId sin,
                  bool interleaved) {
  if (b.shape(ids).size() < 2)
    ids = b.apply("Add", {spell::positions(b, x, 2), spell::reshape_after(b, ids, 0, {-1, 1})});
  const ValueId cosines = b.apply("Gather", {cos, ids});
  return rotate_heads(b, x, cosines, b.apply("Gather", {sin, ids}), interleaved);
}

/// The caches keep their length if it is enough, and each sequence's new entries follow its own.
Rewritten rewrite_group_query_attention(GraphBuilder& b, const Node& node) {
  const Shape heads{node.integer("num_heads"), node.integer("kv_num_heads"),
                    node.integer("kv_num_heads")};
  ValueIds parts{node.input(0), node.input(1), node.input(2)};
  if (parts[1] == kNoValue) {
    if (element_count({heads[0], heads[1]}) == 0) throw InputError("needs at least one head");
    const int64_t size =
        spell::shape_of_rank(b, parts[0], 3, "the queries")[2] / (heads[0] + 2 * heads[1]);
    parts = unpacked(b, parts[0], {heads[0] * size, heads[1] * size, heads[2] * size});
  }
  for (size_t i = 0; i < 3; ++i) parts[i] = split_heads(b, parts[i], heads[i]);
  const ValueId count = spell::extent(b, parts[0], 2);
  const ValueId last =
      spell::reshape_after(b, spell::cast(b, node.input(5), DType::kInt64), 0, {-1});
  const ValueId lengths = b.apply("Add", {last, spell::whole(b, 1)});
  const ValueId starts = b.apply("Max", {b.apply("Sub", {lengths, count}), spell::whole(b, 0)});
  for (size_t i = 0; i < 2 && node.flag("do_rotary"); ++i) {
    parts[i] = rotate_at(b, parts[i], node.input(9) != kNoValue ? node.input(9) : starts,
                         node.input(7), node.input(8), node.flag("rotary_interleaved"));
  }
  const ValueId total = b.apply("Max", {count, b.reshape(node.input(6), {})});
  for (size_t i = 1; i < 3; ++i) {
    const ValueId past = node.input(i + 2);
    if (past != kNoValue) spell::shape_of_rank(b, past, 4, "a cache");
    parts[i] = past == kNoValue ? parts[i]
                                : b.apply("TensorScatter",
                                          {spell::pad_to(b, past, 2, total, 0), parts[i], starts});
  }
  Attention attention(b, node, parts[0], parts[1], parts[2]);
  attention.make_causal(per_sequence(b, starts), node.integer("local_window_size", -1));
  attention.allow(b.apply("Less", {attention.key_positions(), per_sequence(b, lengths)}));
  if (const ValueId bias = node.input(10); bias != kNoValue) {
    spell::shape_of_rank(b, bias, 4, "the attention bias");
    attention.add_bias(spell::pad_to(b, bias, 3, spell::extent(b, parts[1], 2), 0));
  }
  const bool smooth = node.input(11) == kNoValue && node.integer("smooth_softmax", 0) == 1;
  const ValueId y = attention.finish(smooth ? spell::real(b, 0) : node.input(11));
  return ValueIds{merge_heads(b, y), parts[1], parts[2]};
}

ValueId rewrite_rotary_embedding(GraphBuilder& b, const Node& node) {
  const bool of_runtime = node.op != "RotaryEmbedding";
  const ValueId ids = node.input(of_runtime ? 1 : 3);
  ValueIds tables{node.input(of_runtime ? 2 : 1), node.input(of_runtime ? 3 : 2)};
  refuse_flag(node, "is_packed_batching");
  const Shape shape = b.shape(node.input(0));
  const int64_t pairs =
      spell::shape_of_rank(b, tables[0], ids == kNoValue ? 3 : 2, "the cosines").back();
  const int64_t rotated = node.integer("rotary_embedding_dim", 0);
  int64_t heads = node.integer("num_heads", 0);
  if (heads == 0 && pairs > 0 && !shape.empty()) heads = shape.back() / (2 * pairs);
  for (ValueId& table : tables) {
    if (rotated > 0 && rotated / 2 < pairs) table = spell::slice(b, table, -1, 0, rotated / 2);
  }
  const ValueId x = as_heads(b, node.input(0), heads);
  const bool interleaved = node.flag("interleaved");
  const ValueId y = ids == kNoValue ? rotate_heads(b, x, tables[0], tables[1], interleaved)
                                    : rotate_at(b, x, ids, tables[0], tables[1], interleaved);
  return shape.size() == 4 ? y : merge_heads(b, y);
}

}  // namespace

void add_attention_rewrites(RewriteTable& table) {
  table["Attention"] = rewrite_attention;
  table["RotaryEmbedding"] = table["com.microsoft.RotaryEmbedding"] = rewrite_rotary_embedding;
  table["com.microsoft.Attention"] = rewrite_projected_attention;
  table["com.microsoft.GroupQueryAttention"] = rewrite_group_query_attention;
  table["com.microsoft.MultiHeadAttention"] = rewrite_multi_head_attention;
  table["com.microsoft.QAttention"] = rewrite_quantized_attention;
}

}  // namespace bitfold
