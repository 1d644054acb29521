// The operators of transformers, on values worked out here.
#include "tests/sw/import/operator_cases.hpp"

namespace bitfold::test {
namespace {

TEST(TransformerOperators, ThatOnnxRuntimeFuses) {
  const std::string pair = "<float[2] g = {1, 2}, float[2] b = {0, 1}, float[2,2] w = {1, 2, 3, 4}";
  check_cases({
      {"1,2", pair + "> { y = microsoft_BiasGelu(x, b) }", {1, -2}, {0.841345, -0.158655}},
      {"1,2", pair + "> { y = microsoft_FastGelu(x, b) }", {1, -1}, {0.841192, 0}},
      {"1,2", pair + "> { y = microsoft_BiasSplitGelu(x, b) }", {2, 0}, {1.68269}},
      {"1,2",
       pair + "> { y = microsoft_FusedMatMul<transB = 1, alpha = 0.5>(x, w) }",
       {1, 1},
       {1.5, 3.5}},
      {"1,2",
       pair +
           R"(> { y = microsoft_FusedGemm<activation = "LeakyRelu", activation_alpha = 0.5>(x, w, b) })",
       {1, -1},
       {-1, -0.5}},
      {"1,1,3",
       R"(<float[1,1,1] w = {2}> { y = microsoft_FusedConv<activation = "Clip", activation_params = [0.0, 6.0]>(x, w, , x) })",
       {-1, 1, 3},
       {0, 3, 6}},
      {"1,1,2",
       pair + "> { y = microsoft_SkipLayerNormalization(x, x, g, b, g) }",
       {3, 1},
       {1, -1}},
      {"1,1,2",
       pair + "> { n, m, d, y = microsoft_SkipLayerNormalization(x, x, g, b, g) }",
       {3, 1},
       {7, 4}},
      {"1,1,2",
       pair + "> { y = microsoft_SkipSimplifiedLayerNormalization(x, x, g, b) }",
       {0.5, 3},
       {0.2, 2.8}},
      {"1,2",
       pair + ", float[2,2] p = {0, 0, 5, 0}> { i = Cast<to = 6>(x) y = "
              "microsoft_EmbedLayerNormalization(i, , w, p, , g, b) }",
       {1, 0},
       {-1, 3, 1, -1}},
  });
}

// With queries of zero, attention gives the mean of the values that a query may see.
TEST(TransformerOperators, AttentionSeesWhatItsMasksAllow) {
  const auto on = [](const std::string& constants, const std::string& node) {
    return "<float[1,3,1] q = {0, 0, 0}, float[1,1,1,1] past = {10}" + constants + "> { " + node +
           " }";
  };
  const std::string standard = "y = Attention<q_num_heads = 1, kv_num_heads = 1";
  const std::string multi = "y = microsoft_MultiHeadAttention<num_heads = 1";
  const std::string grouped = " = microsoft_GroupQueryAttention<num_heads = 1, kv_num_heads = 1";
  const std::string lengths =
      ", int32[1] last = {3}, int32 total = {4}, float[1,1,5,1] cache = {10, 7, 7, 7, 7}";
  const std::string cached = "(q, x, x, cache, cache, last, total)";
  const std::vector<float> x{2, 6, 10};
  check_cases({
      {"1,3,1", on("", standard + ">(q, x, x)"), x, {6, 6, 6}, 23},
      {"1,3,1", on("", standard + ", is_causal = 1>(q, x, x)"), x, {2, 4, 6}, 23},
      {"1,3,1", on("", standard + ", is_causal = 1>(q, x, x, , past, past)"), x, {6, 6, 7}, 23},
      {"1,3,1",
       on(", bool[3,2] m = {1, 1, 0, 1, 0, 0}", standard + ">(q, x, x, m)"),
       x,
       {4, 6, 0},
       24},
      {"1,3,1",
       on(", int64[1] n = {2}", standard + ", is_causal = 1>(q, x, x, , , , n)"),
       x,
       {0, 2, 4},
       24},
      {"1,3,1",
       on(", int32[1,3] m = {1, 0, 1}", multi + ", unidirectional = 1>(q, x, x, , m)"),
       x,
       {2, 2, 6}},
      {"1,3,1", on(", int32[2] m = {3, 1}", multi + ">(q, x, x, , m)"), x, {8, 8, 8}},
      {"1,3,1",
       on(", float[1,3] w = {0, 1, 2}, float[3] b = {0, 0, 1}, int32[1] m = {2}",
          "y = microsoft_Attention<num_heads = 1>(x, w, b, m)"),
       x,
       {9, 9, 9}},
      {"1,3,1", on(lengths, "y" + grouped + ", local_window_size = 2>" + cached), x, {6, 4, 8}},
      {"1,3,1", on(lengths, "y" + grouped + ", smooth_softmax = 1>" + cached), x, {4, 4.5, 5.6}},
      {"1,3,1", on(lengths, "a, y" + grouped + ">" + cached), x, {10, 2, 6, 10, 7}},
  });
}

TEST(TransformerOperators, AttentionScalesCapsAndSharesHeads) {
  // Four heads of queries share two; a score of s gives the second key the weight sigmoid(s).
  const std::string heads = "<float[1,2,2,1] k = {0, 1, 0, 2}, float[1,2,2,1] v = {0, 1, 0, 10}> ";
  check_cases({
      {"1,4,1,1",
       heads + "{ y = Attention<scale = 0.5>(x, k, v) }",
       {0, 2, 0, 2},
       {0.5, 0.731059, 5, 8.80797},
       23},
      {"1,4,1,1",
       heads + "{ y = Attention<softcap = 1.0>(x, k, v) }",
       {0, 50, -50, 0},
       {0.5, 0.731059, 2.68941, 5},
       23},
      {"1,1,1,4",
       "<float[1,1,2,4] k = {0, 0, 0, 0, 1, 1, 0, 0}, float[1,1,2,1] v = {0, 1}> { y = "
       "Attention(x, k, v) }",
       {1, 1, 1, 1},
       {0.731059},
       23},
  });
}

TEST(TransformerOperators, RotaryEmbeddingTurnsPairs) {
  // At position 1 the first pair turns by a quarter, and the second by a half.
  const std::string tables =
      "<float[2,2] c = {1, 1, 0, -1}, float[2,2] s = {0, 0, 1, 0}, int64[1,1] at = {1}, int64[1] "
      "first = {0}> ";
  check_cases({
      {"1,1,1,4",
       tables + "{ y = RotaryEmbedding(x, c, s, at) }",
       {1, 2, 3, 4},
       {-3, -2, 1, -4},
       23},
      {"1,1,5",
       tables + "{ y = RotaryEmbedding<interleaved = 1, num_heads = 1, rotary_embedding_dim = "
                "4>(x, c, s, at) }",
       {1, 2, 3, 4, 5},
       {-2, 1, -3, -4, 5},
       23},
      {"1,2,4",
       tables + "{ y = microsoft_RotaryEmbedding(x, first, c, s) }",
       {1, 2, 3, 4, 1, 2, 3, 4},
       {1, 2, 3, 4, -3, -2, 1, -4}},
  });
}

}  // namespace
}  // namespace bitfold::test
