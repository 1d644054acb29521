// What is newer than Debian's ONNX test cases, or outside them, on values worked out here.
#include "tests/sw/import/operator_cases.hpp"

namespace bitfold::test {
namespace {

TEST(NewOperators, OfOpsets18To22) {
  check_cases({
      {"1,2", "{ y = Gelu(x) }", {1, -1}, {0.841345, -0.158655}},
      {"1,1", R"({ y = Gelu<approximate = "tanh">(x) })", {1}, {0.841192}},
      {"1,1", "{ y = Mish(x) }", {1}, {0.865098}},
      {"1,2,2", "<int64[1] a = {-1}> { y = ReduceMean(x, a) }", {1, 3, 5, 9}, {2, 7}},
      {"1,5", "{ a, y = Split<axis = 1, num_outputs = 2>(x) }", {1, 2, 3, 4, 5}, {4, 5}},
      {"1,3",
       R"(<int64[2] p = {1, 2}, int64[1] a = {1}> { y = Pad<mode = "wrap">(x, p, , a) })",
       {1, 2, 3},
       {3, 1, 2, 3, 1, 2}},
      {"1,3", "<int64[4] p = {0, -1, 0, 1}> { y = Pad(x, p) }", {1, 2, 3}, {2, 3, 0}},
      {"1,4",
       "<float[4] s = {1, 2, 3, 4}, float[4] b = {0, 0, 0, 1}> { y = GroupNormalization<num_groups "
       "= 2>(x, s, b) }",
       {0, 2, 5, 9},
       {-1, 2, -3, 5}},
      {"1,1,4",
       "{ y = AveragePool<kernel_shape = [2], dilations = [2]>(x) }",
       {1, 2, 5, 8},
       {3, 5}},
      // ceil_mode: a window may not start in the padding, nor count what lies beyond it.
      {"1,1,3",
       "{ y = MaxPool<kernel_shape = [2], strides = [2], pads = [1, 1], ceil_mode = 1>(x) }",
       {1, 2, 3},
       {1, 3}},
      {"1,1,4",
       "{ y = AveragePool<kernel_shape = [3], strides = [2], pads = [1, 1], ceil_mode = 1, "
       "count_include_pad = 1>(x) }",
       {3, 3, 3, 6},
       {2, 4, 3}},
      {"1,1,2", "{ y = LpPool<kernel_shape = [2]>(x) }", {3, 4}, {5}},
      {"1,2", "{ y = LpNormalization(x) }", {3, 4}, {0.6, 0.8}},
      {"1,4",
       R"(<int64[1] n = {2}> { y = Resize<mode = "linear", antialias = 1, exclude_outside = 1, axes = [1]>(x, , , n) })",
       {0, 7, 14, 21},
       {5, 16}},
      {"1,4",
       "<float[1,2] s = {1, 10}> { q = QuantizeLinear<block_size = 2>(x, s) y = Cast<to = 1>(q) }",
       {1, 2, 30, 40},
       {1, 2, 3, 4}},
  });
}

TEST(NewOperators, OfOpsets18To25) {
  const auto on_integers = [](const std::string& node) {
    return "<int32 m = {6}> { i = Cast<to = 6>(x) r = " + node + " y = Cast<to = 1>(r) }";
  };
  check_cases({
      {"1,2", on_integers("BitwiseAnd(i, m)"), {3, 12}, {2, 4}},
      {"1,2", on_integers("BitwiseOr(i, m)"), {3, 12}, {7, 14}},
      {"1,2", on_integers("BitwiseXor(i, m)"), {3, 12}, {5, 10}},
      {"1,2", on_integers("BitwiseNot(i)"), {3, -1}, {-4, 0}},
      {"1,1", "{ y = Swish<alpha = 2.0>(x) }", {1}, {0.880797}, 25},
      {"1,2", "<float[2] s = {1, 2}> { y = RMSNormalization(x, s) }", {1, 7}, {0.2, 2.8}, 23},
      {"1,1,2", "{ y = GlobalLpPool(x) }", {3, -4}, {5}},
      {"1,5",
       "<int64[1] n = {2}> { y = CenterCropPad<axes = [1]>(x, n) }",
       {1, 2, 3, 4, 5},
       {2, 3}},
      {"1,2",
       "<int64[1] n = {5}> { y = CenterCropPad<axes = [1]>(x, n) }",
       {1, 2},
       {0, 1, 2, 0, 0}},
      {"1,2,2",
       "<int64[1] n = {5}, int64[1] k = {2}> { y = Col2Im<strides = [2]>(x, n, k) }",
       {1, 2, 3, 4},
       {1, 3, 2, 4, 0}},
      {"1,2,3",
       "<int64[4] n = {1, 1, 1, 2}> { y = AffineGrid(x, n) }",
       {2, 0, 1, 4, 1, 0},
       {0, -2, 2, 2}},
      {"1,3",
       R"(<int64[1,2] i = {0, 0}, float[1,2] u = {5, 4}> { y = ScatterElements<axis = 1, reduction = "max">(x, i, u) })",
       {1, 2, 3},
       {5, 2, 3}},
      {"1,3,1",
       R"(<float[1,2,1] u = {8, 9}, int64[1] at = {2}> { y = TensorScatter<mode = "circular">(x, u, at) })",
       {1, 2, 3},
       {9, 2, 8},
       24},
      // Float8 E4M3 has steps of 2 from 16 to 32, ends at 448, and starts at 2^-9.
      {"1,4", "{ y = Cast<to = 17>(x) }", {17, 19, -1000, 0.0015F}, {16, 20, -448, 0.001953}},
  });
}

TEST(NewOperators, ReadPackedConstants) {
  const auto decoded = [](int type, const std::vector<float>& bytes, int64_t count) {
    OnnxText model("(float[1,1] x) => (float[N] y) { k = DequantizeLinear(w, x) y = Mul(k, x) }",
                   25);
    model.with("w", tensor_of(DType::kUint8, {std::ssize(bytes)}, bytes));
    model.initializer(0).set_data_type(type);
    model.initializer(0).set_dims(0, count);
    return model.run({1});
  };
  using testing::ElementsAre;
  EXPECT_THAT(decoded(26, {0b10'01'11'00, 1}, 5), ElementsAre(0, -1, 1, -2, 1));  // INT2
  EXPECT_THAT(decoded(25, {0b10'01'11'00}, 4), ElementsAre(0, 3, 1, 2));          // UINT2
  EXPECT_THAT(decoded(23, {0xf1, 0x05}, 3), ElementsAre(0.5, -6, 3));             // FLOAT4E2M1
  EXPECT_THAT(decoded(17, {0x7e, 0xb8, 1}, 3), ElementsAre(448, -1, 0x1p-9));     // FLOAT8E4M3FN
  EXPECT_THAT(decoded(20, {0x7f, 0x40}, 2), ElementsAre(57344, 1));               // FLOAT8E5M2FNUZ
}

TEST(NewOperators, OfClassicalMachineLearning) {
  const std::string classifier =
      R"(ml_LinearClassifier<coefficients = [1.0, 0.0, 0.0, 1.0], intercepts = [0.0, 2.0], classlabels_ints = [5, 7], post_transform = "SOFTMAX">(x))";
  check_cases({
      {"1,3", "<int64[2] i = {2, 0}> { y = ml_ArrayFeatureExtractor(x, i) }", {4, 5, 6}, {6, 4}},
      {"1,2", "{ y = ml_Scaler<offset = [1.0, 2.0], scale = [3.0]>(x) }", {2, 4}, {3, 6}},
      {"1,2", R"({ y = ml_Normalizer<norm = "L1">(x) })", {1, -3}, {0.25, -0.75}},
      {"1,2", "{ y = ml_Binarizer<threshold = 1.0>(x) }", {1, 2}, {0, 1}},
      {"1,2", "{ y = ml_Imputer<imputed_value_floats = [9.0]>(x) }", {0, 2}, {9, 2}},
      {"1,2",
       "{ y = ml_LinearRegressor<coefficients = [2.0, 3.0], intercepts = [1.0]>(x) }",
       {1, 2},
       {9}},
      {"1,2", "{ y, s = " + classifier + " }", {2, 1}, {7}},
      {"1,2", "{ c, s = " + classifier + " y = ml_ZipMap(s) }", {2, 1}, {0.268941, 0.731059}},
  });
}

TEST(NewOperators, OfFewBits) {
  const std::string numbers =
      "<float s = {0.5}, float z = {0}, float one = {1}, float two = {2}, float n = {3}, float m = "
      "{5}>";
  check_cases({
      {"1,4",
       numbers + "{ y = qonnx_Quant<signed = 1, narrow = 1>(x, s, z, n) }",
       {-9, 0.25, 0.75, 9},
       {-1.5, 0, 1, 1.5}},
      {"1,3",
       numbers +
           R"({ y = brevitas_Quant<signed = 0, narrow = 0, rounding_mode = "floor">(x, s, two, n) })",
       {-9, 0.9F, 9},
       {-1, 0.5, 2.5}},
      {"1,3",
       numbers + "{ y = qonnx_IntQuant<signed = 1, narrow = 0>(x, s, z, one) }",
       {-9, 0, 0.1F},
       {-0.5, 0.5, 0.5}},
      {"1,3", numbers + "{ y = qonnx_BipolarQuant(x, two) }", {-0.1F, 0, 9}, {-2, 2, 2}},
      {"1,2", numbers + "{ y = qonnx_Trunc(x, s, z, m, n) }", {7.5, -0.5}, {1.5, -0.5}},
      {"1,2", numbers + "{ y = qonnx_Trunc(x, s, z, m, two, n) }", {9, -0.5}, {6, -2}},
      // The weights are 1 2 | 3, less the zero points 0 | 1, times 1 | 10.
      {"1,3",
       "<uint8[1,2,1] w = {33, 3}, float[2] s = {1, 10}, uint8[1] z = {16}> { y = "
       "microsoft_MatMulNBits<K = 3, N = 1, block_size = 2>(x, w, s, z) }",
       {1, 2, 3},
       {65}},
      {"1,1",
       "<uint8[2,1] w = {0, 169}, float[2,1] s = {1, 3}> { i = Cast<to = 7>(x) y = "
       "microsoft_GatherBlockQuantized<block_size = 16>(w, i, s) }",
       {1},
       {3, 6}},
  });
}

TEST(NewOperators, OfOldOpsets) {
  check_cases({
      {"1,2,2", "{ y = Softmax(x) }", {1, 1, 1, 1}, {0.25, 0.25, 0.25, 0.25}, 11},
      {"1,2",
       R"({ y = Upsample<mode = "linear", scales = [1.0, 2.0]>(x) })",
       {0, 2},
       {0, 1, 2, 2},
       7},
      {"1,2", "<float[2] s = {1, 2}> { y = Resize(x, s) }", {1, 2}, {1, 1, 2, 2}, 10},
  });
}

TEST(NewOperators, OfOnnxRuntime) {
  const auto on_bytes = [](const std::string& nodes) {
    return "<float s = {0.5}, uint8 z = {10}, float t = {0.25}, uint8[2,2] w = {11, 12, 13, 8}, "
           "int32[2] b = {4, -4}>"
           "{ q = microsoft_QuantizeLinear(x, s, z) " +
           nodes + " y = microsoft_DequantizeLinear(r, t, z) }";
  };
  check_cases({
      {"1,2", on_bytes("r = microsoft_QLinearAdd(q, s, z, q, t, z, t, z)"), {1, -1}, {1.5, -1.5}},
      {"1,2", on_bytes("r = microsoft_QLinearMul(q, s, z, q, s, z, t, z)"), {1.5, -1}, {2.25, 1}},
      {"1,2",
       on_bytes("r = microsoft_QLinearLeakyRelu<alpha = 0.5>(q, s, z, t, z)"),
       {1, -1},
       {1, -0.5}},
      {"1,2", on_bytes("r = microsoft_QLinearSigmoid(q, s, z, t, z)"), {0, 1}, {0.5, 0.75}},
      {"1,2",
       on_bytes("r = microsoft_QLinearSoftmax<opset = 13>(q, s, z, t, z)"),
       {0, 1},
       {0.25, 0.75}},
      {"1,1",
       on_bytes("r = microsoft_QLinearConcat<axis = 1>(t, z, q, s, z, q, t, z)"),
       {2},
       {2, 1}},
      {"1,1,2",
       on_bytes("r = microsoft_QLinearAveragePool<kernel_shape = [2]>(q, s, z, t, z)"),
       {1, 2},
       {1.5}},
      {"1,2,1,2",
       on_bytes("r = microsoft_QLinearGlobalAveragePool<channels_last = 1>(q, s, z, t, z)"),
       {1, 2, 3, 6},
       {2, 4}},
      {"1,2",
       on_bytes("r = microsoft_QGemm<transB = 1>(q, s, z, w, s, z, b, t, z)"),
       {1, 2},
       {3.5, -1.5}},
      {"1,2",
       on_bytes("p = microsoft_MatMulIntegerToFloat(q, w, s, s, z, z) r = QuantizeLinear(p, t, z)"),
       {1, 2},
       {3.5, -1}},
      {"1,2",
       on_bytes("p = microsoft_DynamicQuantizeMatMul(x, w, s, z) r = QuantizeLinear(p, t, z)"),
       {1, 2},
       {3.5, -1}},
      {"1,1", "{ y = microsoft_QuickGelu(x) }", {1}, {0.845796}},
  });
}

}  // namespace
}  // namespace bitfold::test
