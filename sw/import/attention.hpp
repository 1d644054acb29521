#pragma once

#include <array>
#include <cmath>

#include "sw/import/spelling.hpp"

// What all the operators for attention share. Heads are [batch, head, position, channel], and
// scores [batch, head, query, key].
namespace bitfold {

/// From [batch, position, heads * channels], and back.
ValueId split_heads(GraphBuilder& b, ValueId x, int64_t heads);
ValueId merge_heads(GraphBuilder& b, ValueId x);

/// The heads of `past`, if it is given, and then those of `x`.
ValueId after_past(GraphBuilder& b, ValueId past, ValueId x);

/// One number for each entry of the batch, or one for all, as int64 that broadcast to the scores.
ValueId per_sequence(GraphBuilder& b, ValueId numbers);

/// Rotates pairs of the first channels of each head. `cos` and `sin` are [batch, position, pair].
/// A pair is two neighbours if `interleaved`, and else one channel of each half.
ValueId rotate_heads(GraphBuilder& b, ValueId x, ValueId cos, ValueId sin, bool interleaved);

/// Scaled dot-product attention. Several heads of the query may share one of the key and value.
class Attention {
 public:
  enum Stage : size_t { kScaled, kCapped, kMasked, kWeights, kStageCount };

  /// Takes the attributes "scale" and "softcap" of `node`.
  Attention(GraphBuilder& b, const Node& node, ValueId query, ValueId key, ValueId value);

  /// Each key's position, to compare with what `per_sequence` gives.
  ValueId key_positions() const;

  void add_bias(ValueId bias);

  /// Adds `penalty` to the scores where the truth values `allowed` are false.
  void allow(ValueId allowed, float penalty = -INFINITY);

  /// Query i stands at position `first_query` + i. It sees no later key, and with a `window` only
  /// so many keys.
  void make_causal(ValueId first_query, int64_t window = 0);

  /// Gives the heads of the result. A query that may see no key gives zeros. `sink` is a further
  /// score for each head, which takes its share of the weights and has no value.
  ValueId finish(ValueId sink = kNoValue);

  /// After `finish`.
  ValueId scores(Stage stage) const { return stages_.at(stage); }

 private:
  GraphBuilder& b_;
  ValueId query_;
  ValueId key_;
  ValueId value_;
  ValueId bias_ = kNoValue;
  std::array<ValueId, kStageCount> stages_{};
};

}  // namespace bitfold
