// Networks of few bits keep their integers. Scales are powers of two, so the float model is exact.
#include <set>

#include "tests/sw/import/onnx_text.hpp"
#include "tests/sw/quantize/networks.hpp"

namespace bitfold::test {
namespace {

using testing::ElementsAre;

class FewBits : public testing::Test {
 protected:
  OnnxText text(const std::string& nodes) const {
    return OnnxText(header_ + "{" + nodes + "}", 21);
  }

  /// A padded convolution in two groups, of `a` and `k` as `nodes` make them.
  Model convolution(const std::string& nodes) const {
    return text(nodes + " y = Conv<group = 2, pads = [1, 1, 1, 1]>(a, k)")
        .with("w", random_tensor(DType::kFloat32, {6, 2, 3, 3}, -9, 9, 2))
        .import();
  }

  Layer exact_layer(const Model& model, const std::vector<std::string>& settings = {}) const {
    const Network network = network_of(model, settings);
    EXPECT_EQ(values_of(run_network(network, x_)), values_of(FloatModel(model, {}).run(x_)));
    return network.layers().at(0);
  }

  const Tensor x_ = random_tensor(DType::kFloat32, {3, 4, 3, 10}, -9, 9);
  const std::string header_ =
      "(float[1,4,3,10] x) => (float[N] y) <float s = {0.5}, float z = {0}, float one = {1}, "
      "float two = {2}, float three = {3}, float[6,1,1,1] each = {1, 2, 4, 1, 2, 4}, "
      "int8 byte = {0}, int8 most = {15}>";
};

TEST_F(FewBits, ALayerHasTheBitsThatItsIntegersNeed) {
  struct Case {
    std::string nodes;
    int input_bits;
    int weight_bits;
  };
  const std::string bipolar = " k = qonnx_BipolarQuant(w, each)";
  const std::vector<Case> cases{
      {"a = qonnx_BipolarQuant(x, s)" + bipolar, 1, 1},
      {"b = qonnx_BipolarQuant(x, s) a = MaxPool<kernel_shape = [1, 2]>(b)" + bipolar, 1, 1},
      {"b = qonnx_BipolarQuant(x, s) a = Relu(b)" + bipolar, 1, 1},
      {"a = qonnx_BipolarQuant(x, s) k = qonnx_Quant<signed = 0, narrow = 0>(w, two, three, three)",
       1, 3},
      {"a = qonnx_Quant<signed = 0, narrow = 0>(x, two, one, two)" + bipolar, 2, 1},
      {"a = brevitas_Quant<narrow = 0>(x, two, z, three) k = brevitas_Quant(w, each, z, two)", 3,
       2},
      {"q = QuantizeLinear(x, s, byte) c = Clip(q, byte, most) a = DequantizeLinear(c, s, byte)" +
           bipolar,
       4, 1},
      {"q = QuantizeLinear<output_dtype = 22>(x, s) a = DequantizeLinear(q, s)" + bipolar, 4, 1}};
  for (const Case& c : cases) {
    SCOPED_TRACE(c.nodes);
    const Model model = convolution(c.nodes);
    const Layer layer = exact_layer(model);
    EXPECT_EQ(layer.input_bits, c.input_bits);
    EXPECT_EQ(layer.weight_bits, c.weight_bits);
    exact_layer(model, {fmt::format("inputs.bits={}", c.input_bits),
                        fmt::format("weights.bits={}", c.weight_bits)});
  }
}

TEST_F(FewBits, ThePesGetNoSpareOnesFromSignedInputs) {
  const auto seen_by_pes = [&](const std::string& quantizer) {
    struct Witness : ProductEngine {
      void multiply(size_t /*layer*/, const InputVectors& inputs,
                    std::span<int32_t> sums) override {
        for (const uint8_t x : inputs.values)
          seen.insert(inputs.is_signed ? static_cast<int8_t>(x) : x);
        std::ranges::fill(sums, 0);
      }
      std::set<int> seen;
    } witness;
    network_of(convolution("a = " + quantizer + " k = Identity(w)")).run(x_, witness);
    return witness.seen;
  };
  EXPECT_THAT(seen_by_pes("qonnx_BipolarQuant(x, s)"), ElementsAre(0, 1));
  EXPECT_THAT(seen_by_pes("qonnx_Quant(x, s, z, two)"), ElementsAre(-64, 0, 64));
}

TEST_F(FewBits, BlocksOfWeightsBecomeGroups) {
  const std::string input = "q = QuantizeLinear(x, s, byte) a = DequantizeLinear(q, s, byte) ";
  const Tensor integers = random_tensor(DType::kUint8, {10, 2}, 0, 15);
  const Layer ragged = exact_layer(
      text(input + "k = DequantizeLinear<axis = 0, block_size = 4>(w, ws, wz) y = MatMul(a, k)")
          .with("w", integers)
          .with("ws", tensor_of(DType::kFloat32, {3, 2}, {1, 2, 4, 8, 0.5, 0.25}))
          .with("wz", tensor_of(DType::kUint8, {3, 2}, {8, 3, 12, 7, 0, 15}))
          .import());
  EXPECT_EQ(ragged.weights.groups, 3U);
  EXPECT_EQ(ragged.weight_bits, 4);
  EXPECT_EQ(ragged.weights.at(5, 3), integers.at(11) - 8);

  const Layer packed =
      exact_layer(text(input + "y = microsoft_MatMulNBits<K = 10, N = 1, block_size = 8>(a, w, ws)")
                      .with("w", random_tensor(DType::kUint8, {1, 2, 4}, 0, 255))
                      .with("ws", Tensor::of_floats({1, 4}))
                      .import());
  EXPECT_EQ(packed.op, "MatMulNBits");
  EXPECT_EQ(packed.weights.groups, 2U);
  EXPECT_EQ(packed.weight_bits, 4);

  const Layer kernels =
      exact_layer(text(input + "k = DequantizeLinear<block_size = 2>(w, ws) y = Conv(a, k)")
                      .with("w", random_tensor(DType::kInt8, {1, 4, 1, 2}, -8, 7))
                      .with("ws", tensor_of(DType::kFloat32, {1, 2, 1, 2}, {1, 1, 4, 4}))
                      .import());
  EXPECT_EQ(kernels.weights.groups, 2U);
}

TEST(OneBit, FloatsBecomeTheirSigns) {
  const Model model =
      OnnxText("(float[1,3] x) => (float[N] y) <float[3,1] w = {1, -2, 6}> { y = MatMul(x, w) }")
          .import();
  const Tensor x = tensor_of(DType::kFloat32, {2, 3}, {4, -1, 2, 4, 1, 3});
  // Weights are 3, -3 and 3. The first sample becomes 2, -2 and 2, and the second 4, 0 and 4.
  const Network network = network_of(model, {"weights.bits=1", "inputs.bits=1"});
  EXPECT_THAT(network.layers()[0].weights.values, ElementsAre(0, -1, 0));
  EXPECT_THAT(values_of(run_network(network, x)), ElementsAre(18, 24));

  testing::internal::CaptureStderr();
  const Network unpruned = network_of(model, {"weights.bits=1", "sparsity=0.7"});
  EXPECT_THAT(testing::internal::GetCapturedStderr(), testing::HasSubstr("not pruned"));
  EXPECT_EQ(unpruned.layers()[0].weights, network.layers()[0].weights);
}

}  // namespace
}  // namespace bitfold::test
