// Each form of product reaches the PEs and gives what the float operators give. ONNX's test cases
// hold those in turn.
#include "tests/sw/import/onnx_text.hpp"
#include "tests/sw/quantize/networks.hpp"

namespace bitfold::test {
namespace {

std::string graph_text(const std::string& type, const Shape& input, const std::string& body,
                       const std::string& output = "float") {
  return "(" + type + shape_text(with_first_axis(1, input)) + " x) => (" + output + "[N] y) " +
         body;
}

/// With whole numbers that reach 127 in every sample and every layer, quantisation loses nothing.
Tensor full_range(const Shape& shape, uint64_t seed) {
  Tensor tensor = random_tensor(DType::kFloat32, shape, -127, 127, seed);
  tensor.writable<float>()[0] = 127;
  return tensor;
}

struct ProductCase {
  Shape input;
  Shape weights;
  std::string nodes;
  size_t rows, cols, groups, vectors;
};

TEST(Products, EveryFormIsOneExactLayer) {
  const std::vector<ProductCase> cases{
      {{3, 7, 6},
       {4, 3, 3, 2},
       "y = Conv<pads = [2, 0, 1, 1], strides = [2, 1]>(x, w)",
       18,
       4,
       1,
       24},
      {{4, 7, 7}, {6, 2, 2, 2}, "y = Conv<group = 2, dilations = [2, 3]>(x, w)", 16, 6, 2, 20},
      {{5, 4, 4},
       {5, 1, 3, 3},
       R"(y = Conv<group = 5, auto_pad = "SAME_LOWER">(x, w))",
       45,
       5,
       5,
       16},
      {{2, 30}, {3, 2, 11}, "y = Conv<strides = [4]>(x, w)", 22, 3, 1, 5},
      {{1, 3, 3, 3}, {2, 1, 2, 2, 2}, "y = Conv(x, w)", 8, 2, 1, 8},
      {{4, 3, 2},
       {4, 3, 2, 2},
       "y = ConvTranspose<group = 2, strides = [2, 1]>(x, w)",
       4,
       24,
       2,
       6},
      {{5}, {3, 5}, "y = Gemm<transB = 1>(x, w)", 5, 3, 1, 1},
      {{5}, {5, 3}, "y = Gemm<transA = 1, transB = 1>(w, x)", 5, 3, 1, 1},
      {{4, 5}, {5, 3}, "y = MatMul(x, w)", 5, 3, 1, 4},
      {{4, 5}, {2, 5, 3}, R"(y = Einsum<equation = "...tk,hkd->...htd">(x, w))", 5, 6, 1, 4},
      {{4, 5}, {5}, "y = MatMul(x, w)", 5, 1, 1, 4},
      {{4, 5}, {3, 4}, "y = MatMul(w, x)", 4, 3, 1, 5},
      {{2, 4, 5}, {2, 5, 3}, "y = MatMul(x, w)", 10, 6, 2, 4},
      {{3, 1, 4, 5}, {2, 5, 3}, "y = MatMul(x, w)", 10, 6, 2, 12}};
  for (const ProductCase& c : cases) {
    SCOPED_TRACE(c.nodes + shape_text(c.weights));
    const Tensor x = full_range(with_first_axis(1, c.input), 1);
    const Tensor w = full_range(c.weights, 2);
    const Model model =
        OnnxText(graph_text("float", c.input, "{" + c.nodes + "}")).with("w", w).import();
    const Network network = network_of(model, {"weights.scales=tensor"});
    ASSERT_EQ(network.layers().size(), 1U);
    const Layer& layer = network.layers()[0];
    EXPECT_THAT((std::vector<size_t>{layer.weights.rows(), layer.weights.cols, layer.weights.groups,
                                     layer.vectors_per_sample}),
                ElementsAre(c.rows, c.cols, c.groups, c.vectors));
    // Weights that depend on the input are never rearranged for the PEs.
    const std::string varying =
        "{ m = ReduceMax<keepdims = 0>(x) z = Sub(m, m) w = Add(k, z) " + c.nodes + "}";
    const Model on_host = OnnxText(graph_text("float", c.input, varying)).with("k", w).import();
    EXPECT_EQ(values_of(run_network(network, x)), values_of(FloatModel(on_host, {}).run(x)));
  }
}

std::vector<std::string> host_ops_of(const Network& network) {
  std::vector<std::string> ops;
  for (const HostNode& node : network.host_nodes()) ops.push_back(node.op);
  return ops;
}

TEST(Products, BiasAndBatchNormalizationFoldIntoTheLayer) {
  const OnnxText model(graph_text("float", {1, 1}, R"(
      <float[2,1,1] w = {2, 4}, float[2] c = {1, 0}, float[2] g = {3, -1}, float[2] b = {0.5, 0}, float[2] m = {1, 2}, float[2] v = {4, 16}>
      { p = Conv(x, w, c) y = BatchNormalization<epsilon = 0.0>(p, g, b, m, v) })"));
  const Network network = network_of(model.import());
  EXPECT_THAT(host_ops_of(network), ElementsAre("Quantize", "Requantize"));
  EXPECT_THAT(network.layers()[0].weights.values, ElementsAre(127, -127));
  EXPECT_THAT(values_of(run_network(network, tensor_of(DType::kFloat32, {1, 1, 1}, {255}))),
              testing::Pointwise(testing::DoubleNear(1e-3), {765.5, -254.5}));
}

TEST(Products, WhatIsNotPerColumnOrIsReadTwiceStaysOnTheHost) {
  const std::string constants = "<float[1,1] w = {127}, float[2,1] rows = {1, 2}, float one = {1}>";
  const Tensor x = tensor_of(DType::kFloat32, {1, 2, 1}, {255, 3});
  for (const char* tail : {"y = Add(p, rows)", "y = Sub(one, p)", "a = Add(p, one) y = Max(a, p)",
                           "t = Transpose<perm = [0, 2, 1]>(p) y = MatMul(t, x)"}) {
    const Model model =
        OnnxText(graph_text("float", {2, 1}, constants + "{ p = MatMul(x, w) " + tail + "}"))
            .import();
    EXPECT_EQ(run_network(network_of(model), x), FloatModel(model, {}).run(x)) << tail;
  }
}

class OwnIntegers : public testing::Test {
 protected:
  /// Scales are powers of two, so the float model is exact too.
  Model model(const std::string& nodes, const Tensor& weights,
              const std::string& output = "float") const {
    const std::string constants =
        "<float s = {0.5}, uint8 z = {77}, float[2] ws = {0.25, 2}, float big = {512}, int64[2] "
        "flat = {1, -1}, int32[2] b = {900, -70}>";
    return OnnxText(graph_text("uint8", {2, 3, 3}, constants + "{" + nodes + "}", output))
        .with("w", weights)
        .with("wz", tensor_of(weights.type(), {2}, {3, 100}))
        .import();
  }

  Network exact_network(const Model& model) const {
    Network network = network_of(model);
    EXPECT_EQ(run_network(network, x_), FloatModel(model, {}).run(x_));
    EXPECT_THAT(host_ops_of(network), Not(testing::Contains("Quantize")));
    return network;
  }

  const Tensor x_ = random_tensor(DType::kUint8, {3, 2, 3, 3}, 0, 255);
  const Tensor kernels_ = random_tensor(DType::kUint8, {2, 1, 3, 3}, 0, 255, 2);
  const std::string qdq_ =
      "a = DequantizeLinear(x, s, z) k = DequantizeLinear<axis = 0>(w, ws, wz) ";
  const std::string conv_ = "<group = 2, pads = [1, 1, 1, 1]>";
};

TEST_F(OwnIntegers, QdqKeepsUnsignedWeightsShifted) {
  const Network network = exact_network(model(qdq_ + "y = Conv" + conv_ + "(a, k)", kernels_));
  for (size_t i = 0; i < 18; ++i)
    EXPECT_EQ(network.layers()[0].weights.at(i, i / 9), kernels_.at(i) - 128);
}

TEST_F(OwnIntegers, SurviveMovesOfBothOperands) {
  exact_network(model(qdq_ + "r = Relu(a) f = Reshape(r, flat) t = Transpose(k) y = MatMul(f, t)",
                      random_tensor(DType::kInt8, {2, 18}, -128, 127)));
}

TEST_F(OwnIntegers, OperatorForms) {
  const Network network = exact_network(
      model("y = QLinearConv" + conv_ + "(x, s, z, w, ws, wz, big, z, b)", kernels_, "uint8"));
  EXPECT_EQ(network.layers()[0].op, "QLinearConv");
  exact_network(model("y = ConvInteger" + conv_ + "(x, w, z, wz)", kernels_, "int32"));
  const Tensor matrix = random_tensor(DType::kUint8, {3, 2}, 0, 255);
  exact_network(model("y = QLinearMatMul(x, s, z, w, ws, wz, big, z)", matrix, "uint8"));
  exact_network(model(
      "f = Cast<to = 1>(x) n = Sub(f, big) r = Add(n, f) q, qs, qz = DynamicQuantizeLinear(r) "
      "p = MatMulInteger(q, w, qz, wz) c = Cast<to = 1>(p) y = Mul(c, qs)",
      matrix));
}

TEST_F(OwnIntegers, WeightsOnly) {
  const Tensor w = tensor_of(DType::kInt8, {3, 2}, {1, 2, 3, 4, 5, -6});
  for (const std::string decode :
       {"k = DequantizeLinear(w, ws)", "c = Cast<to = 1>(w) k = Mul(ws, c)",
        "c = Cast<to = 1>(w) k = Div(c, ws)"}) {
    const Network network =
        network_of(model(decode + " f = Cast<to = 1>(x) y = MatMul(f, k)", w), {"weights.bits=4"});
    EXPECT_THAT(network.layers()[0].weights.values, ElementsAre(1, 2, 3, 4, 5, -6));
  }
}

TEST_F(OwnIntegers, AreQuantisedAgainForFewerBitsWithANote) {
  for (const Model& quantized :
       {model(qdq_ + "y = Conv" + conv_ + "(a, k)", kernels_),
        model("y = ConvInteger" + conv_ + "(x, w, z, wz)", kernels_, "int32")}) {
    for (const std::string operand : {"weights", "inputs"}) {
      testing::internal::CaptureStderr();
      const Network network = network_of(quantized, {operand + ".bits=6"});
      EXPECT_THAT(
          testing::internal::GetCapturedStderr(),
          HasSubstr("layer 'y': the file's " + operand + " of 8 bits are quantised again, to 6"));
      const Layer& layer = network.layers()[0];
      EXPECT_EQ(operand == "weights" ? layer.weight_bits : layer.input_bits, 6);
      EXPECT_THAT(relative_error(run_network(network, x_), FloatModel(quantized, {}).run(x_)),
                  AllOf(testing::Gt(0), testing::Lt(0.05)));
    }
  }
}

TEST_F(OwnIntegers, ArePrunedToTheirZeroPoint) {
  const Network network =
      network_of(model(qdq_ + "y = Conv" + conv_ + "(a, k)", kernels_), {"sparsity=1"});
  EXPECT_THAT(network.layers()[0].weights.values, testing::Each(0));
  EXPECT_THAT(values_of(run_network(network, x_)), testing::Each(0));
}

}  // namespace
}  // namespace bitfold::test
