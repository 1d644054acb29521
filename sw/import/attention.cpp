#include "sw/import/attention.hpp"

namespace bitfold {
namespace {

/// Repeats each head in place, up to `heads`.
ValueId shared_heads(GraphBuilder& b, ValueId x, int64_t heads) {
  const int64_t own = spell::shape_of_rank(b, x, 4, "the keys and values")[1];
  if (own == heads) return x;
  if (own < 1 || heads % own != 0)
    throw InputError("{} heads of queries cannot share {} of keys and values", heads, own);
  std::vector<int64_t> sources = all_axes(heads);
  for (int64_t& head : sources) head /= heads / own;
  return b.apply("Gather", {x, spell::list(b, sources)}, spell::on_axis(1));
}

}  // namespace

ValueId split_heads(GraphBuilder& b, ValueId x, int64_t heads) {
  const int64_t channels = spell::shape_of_rank(b, x, 3, "an input without heads")[2];
  if (heads < 1 || channels % heads != 0)
    throw InputError("{} heads do not divide {} channels", heads, channels);
  return b.transpose(spell::reshape_after(b, x, 2, {heads, channels / heads}), {0, 2, 1, 3});
}

ValueId merge_heads(GraphBuilder& b, ValueId x) {
  const Shape shape = b.shape(x);
  return spell::reshape_after(b, b.transpose(x, {0, 2, 1, 3}), 2, {shape[1] * shape[3]});
}

ValueId after_past(GraphBuilder& b, ValueId past, ValueId x) {
  return past == kNoValue ? x : b.apply("Concat", {past, x}, spell::on_axis(2));
}

ValueId per_sequence(GraphBuilder& b, ValueId numbers) {
  return spell::reshape_after(b, spell::cast(b, numbers, DType::kInt64), 0, {-1, 1, 1, 1});
}

ValueId rotate_heads(GraphBuilder& b, ValueId x, ValueId cos, ValueId sin, bool interleaved) {
  const int64_t channels = spell::shape_of_rank(b, x, 4, "the heads")[3];
  const int64_t pairs = spell::shape_of_rank(b, cos, 3, "the cosines")[2];
  if (2 * pairs > channels || b.shape(sin) != b.shape(cos))
    throw InputError("{} angles do not fit heads of {} channels", pairs, channels);
  std::vector<int64_t> angles;
  std::vector<int64_t> partners;
  std::vector<float> signs;
  for (int64_t i = 0; i < 2 * pairs; ++i) {
    angles.push_back(interleaved ? i / 2 : i % pairs);
    partners.push_back(interleaved ? i ^ 1 : (i + pairs) % (2 * pairs));
    signs.push_back(partners.back() > i ? -1 : 1);
  }
  const auto pick = [&](ValueId from, const std::vector<int64_t>& indices) {
    return b.apply("Gather", {from, spell::list(b, indices)}, spell::on_axis(-1));
  };
  const auto by_channel = [&](ValueId table) {
    return pick(b.apply("Unsqueeze", {table}, spell::on_axes({1})), angles);
  };
  const bool whole_head = 2 * pairs == channels;
  const ValueId first = whole_head ? x : spell::slice(b, x, 3, 0, 2 * pairs);
  const ValueId sines = b.apply("Mul", {by_channel(sin), b.constant(Tensor::of_floats(signs))});
  const ValueId rotated = b.apply("Add", {b.apply("Mul", {first, by_channel(cos)}),
                                          b.apply("Mul", {pick(x, partners), sines})});
  if (whole_head) return rotated;
  return b.apply("Concat", {rotated, spell::slice(b, x, 3, 2 * pairs, channels)},
                 spell::on_axis(3));
}

Attention::Attention(GraphBuilder& b, const Node& node, ValueId query, ValueId key, ValueId value)
    : b_(b), query_(query), key_(key) {
  const Shape shape = spell::shape_of_rank(b, query, 4, "the queries");
  value_ = shared_heads(b, value, shape[1]);
  const float given = node.real("scale", 0);
  const float scale = given != 0 ? given : 1 / std::sqrt(static_cast<float>(shape[3]));
  ValueId scores = b.apply(
      "MatMul", {spell::times(b, query, scale), swap_last_axes(b, shared_heads(b, key, shape[1]))});
  stages_[kScaled] = scores;
  if (const float cap = node.real("softcap", 0); cap > 0)
    scores = spell::times(b, b.apply("Tanh", {spell::times(b, scores, 1 / cap)}), cap);
  stages_[kCapped] = scores;
}

ValueId Attention::key_positions() const {
  return spell::positions(b_, key_, 2);
}

void Attention::add_bias(ValueId bias) {
  if (bias != kNoValue) bias_ = spell::plus(b_, spell::cast(b_, bias, DType::kFloat32), bias_);
}

void Attention::allow(ValueId allowed, float penalty) {
  add_bias(b_.apply("Where", {allowed, spell::real(b_, 0), spell::real(b_, penalty)}));
}

void Attention::make_causal(ValueId first_query, int64_t window) {
  const ValueId rows =
      b_.apply("Unsqueeze", {spell::positions(b_, query_, 2)}, spell::on_axes({1}));
  const ValueId age = b_.apply("Sub", {b_.apply("Add", {rows, first_query}), key_positions()});
  allow(b_.apply("GreaterOrEqual", {age, spell::whole(b_, 0)}));
  if (window > 0) allow(b_.apply("Less", {age, spell::whole(b_, window)}));
}

ValueId Attention::finish(ValueId sink) {
  const ValueId masked = stages_[kMasked] = spell::plus(b_, stages_[kCapped], bias_);
  if (b_.shape(masked) != b_.shape(stages_[kCapped])) {
    throw InputError("a mask of {} does not fit scores of {}", shape_text(b_.shape(bias_)),
                     shape_text(b_.shape(stages_[kCapped])));
  }
  ValueId weights = b_.apply("Softmax", {masked}, spell::on_axis(3));
  if (bias_ != kNoValue) {
    const ValueId blind = b_.apply("Equal", {b_.apply("ReduceMax", {bias_}, spell::on_axes({-1})),
                                             spell::real(b_, -INFINITY)});
    if (!b_.is_constant(blind) || b_.value(blind) != Tensor(DType::kBool, b_.shape(blind)))
      weights = b_.apply("Where", {blind, spell::real(b_, 0), weights});
  }
  if (sink != kNoValue) {
    const ValueId total = b_.apply("ReduceLogSumExp", {masked}, spell::on_axes({3}));
    const ValueId lead = b_.apply("Sub", {total, spell::reshape_after(b_, sink, 0, {-1, 1, 1})});
    weights = b_.apply("Mul", {weights, b_.apply("Sigmoid", {lead})});
  }
  stages_[kWeights] = weights;
  return b_.apply("MatMul", {weights, value_});
}

}  // namespace bitfold
