#include <algorithm>
#include <cmath>
#include <numeric>

#include <hwy/targets.h>
#include <tbb/global_control.h>

#include "sw/data/npy.hpp"
#include "sw/quantize/prune.hpp"
#include "tests/sw/import/onnx_text.hpp"
#include "tests/sw/quantize/networks.hpp"

namespace bitfold::test {
namespace {

const std::string kTwoLayers = R"((float[N,2] x) => (float[N,2] y)
    <float[2,2] a = {1, -0.2, 0.4, 0.1}, float[2,2] b = {30, 40, -100, 70}> { h = MatMul(x, a) r = Relu(h) y = MatMul(r, b) })";
const std::string kOneWeight =
    "(float[N,1] x) => (float[N,1] y) <float[1,1] w = {1}> { y = MatMul(x, w) }";

std::vector<int8_t> all_weights(const Network& network) {
  std::vector<int8_t> all;
  for (const Layer& layer : network.layers())
    all.insert(all.end(), layer.weights.values.begin(), layer.weights.values.end());
  return all;
}

class Quantize : public testing::Test {
 protected:
  Path saved(const Tensor& tensor) const {
    write_npy(scratch_ / "array.npy", tensor);
    return scratch_ / "array.npy";
  }

  Network calibrated(const Model& model, const Tensor& samples,
                     const std::vector<std::string>& settings = {}) const {
    return network_of(model, settings, open_samples(saved(samples), model.input_spec()).get());
  }

  static Tensor column(const std::vector<float>& values) {
    return tensor_of(DType::kFloat32, {std::ssize(values), 1}, values);
  }

  static auto near(const std::vector<double>& expected) {
    return testing::Pointwise(testing::DoubleNear(1e-4), expected);
  }

  Scratch scratch_;
};

TEST_F(Quantize, ScalesWeightsByColumnOrByLayer) {
  const Model model = OnnxText(kTwoLayers).import();
  EXPECT_THAT(all_weights(network_of(model)), ElementsAre(127, -127, 51, 64, 38, 73, -127, 127));
  EXPECT_THAT(all_weights(network_of(model, {"weights.scales=tensor", "weights.bits=4"})),
              ElementsAre(7, -1, 3, 1, 2, 3, -7, 5));
}

TEST_F(Quantize, PrunesByLayerOrGlobally) {
  const Model model = OnnxText(kTwoLayers).import();
  EXPECT_THAT(all_weights(network_of(model, {"sparsity=0.5"})),
              ElementsAre(127, 0, 51, 0, 0, 0, -127, 127));
  EXPECT_THAT(all_weights(network_of(model, {"sparsity=0.5", "pruning=global"})),
              ElementsAre(0, 0, 0, 0, 38, 73, -127, 127));
  EXPECT_THAT(values_of(FloatModel(model, {}).run(tensor_of(DType::kFloat32, {1, 2}, {1, 0}))),
              ElementsAre(30, 40));
}

TEST_F(Quantize, PruningEqualsAStableSort) {
  Random random(3);
  std::vector<float> weights(3000);
  for (float& w : weights)
    w = (1 + static_cast<float>(random.below(500)) * 1e-4F) * (random.below(2) == 0 ? 1 : -1);
  std::vector<size_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return std::abs(weights[i]); });
  std::vector<float> expected = weights;
  for (size_t i = 0; i < 1110; ++i) expected[order[i]] = 0;
  prune_smallest({std::span(weights).first(1000), std::span(weights).subspan(1000)}, 0.37);
  EXPECT_EQ(weights, expected);
}

TEST_F(Quantize, CalibrationFixesTheRangeAndTheSign) {
  const Model model = OnnxText(kOneWeight).import();
  const Tensor x = column({-9, 1.4F, 2.6F, 9});
  const Network positive = calibrated(model, column({1, 7}), {"inputs.bits=3"});
  EXPECT_TRUE(positive.is_calibrated());
  EXPECT_THAT(values_of(run_network(positive, x)), near({0, 1, 3, 7}));
  EXPECT_THAT(values_of(run_network(calibrated(model, column({-6, 1}), {"inputs.bits=3"}), x)),
              near({-6, 2, 2, 6}));
}

TEST_F(Quantize, WithoutARangeEachSampleSetsItsOwn) {
  const Model model = OnnxText(kOneWeight).import();
  const Tensor x = column({-9, 0.001F, 0, 50});
  EXPECT_FALSE(network_of(model).is_calibrated());
  EXPECT_THAT(values_of(run_network(network_of(model), x)), near(values_of(x)));
  EXPECT_THAT(values_of(run_network(calibrated(model, column({0, 0})), x)), near(values_of(x)));
}

TEST_F(Quantize, GivesTheSameBytesOnAnyThreadsAndInstructionSet) {
  const Model model = import_model(source_dir() / "configs/example/lenet5.onnx");
  const Tensor samples = random_tensor(DType::kFloat32, {8, 1, 28, 28}, 0, 1);
  const Bytes expected = calibrated(model, samples).serialize();
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_TRUE(calibrated(model, samples).serialize() == expected) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_F(Quantize, CountsTheHostsWorkAndKeepsTheSyntheticLabel) {
  OnnxText text(kTwoLayers);
  EXPECT_FALSE(network_of(text.import()).synthetic_weights());
  auto& entry = *text.proto.add_metadata_props();
  entry.set_key("bitfold.weights");
  entry.set_value("synthetic");
  const Network network = Network::deserialize(network_of(text.import()).serialize(), "stored");
  EXPECT_TRUE(network.synthetic_weights());
  const std::vector<HostNode> expected{{"h", "Quantize", 4},
                                       {"h", "Requantize", 2},
                                       {"r", "Relu", 2},
                                       {"y", "Quantize", 4},
                                       {"y", "Requantize", 2}};
  EXPECT_EQ(network.host_nodes(), expected);
}

TEST_F(Quantize, RefusesWhatCannotBecomeALayer) {
  const std::string start = "(float[1,1] x) => (float[1,1] y) ";
  EXPECT_THAT(input_error_of([&] { network_of(OnnxText(start + "{ y = Relu(x) }").import()); }),
              HasSubstr("no product with constant weights"));
  const Model infinite =
      OnnxText(start + "{ y = MatMul(x, w) }").with("w", column({INFINITY})).import();
  EXPECT_THAT(input_error_of([&] { network_of(infinite); }),
              AllOf(HasSubstr("node 'y'"), HasSubstr("infinite")));
}

TEST_F(Quantize, AMatrixIsUsedAsItIs) {
  const Model model = import_model(saved(tensor_of(DType::kInt8, {2, 2}, {-128, 1, 2, 127})));
  const Network network = network_of(model);
  EXPECT_TRUE(network.is_matrix());
  EXPECT_EQ(run_network(network, tensor_of(DType::kUint8, {2, 2}, {255, 0, 1, 1})),
            tensor_of(DType::kInt32, {2, 2}, {-32640, 255, -126, 128}));
  EXPECT_THAT(values_of(run_network(network, tensor_of(DType::kInt8, {1, 2}, {-1, 0}))),
              ElementsAre(128, -1));
  EXPECT_THAT(all_weights(network_of(model, {"sparsity=0.5"})), ElementsAre(-128, 0, 0, 127));
}

TEST_F(Quantize, AMatrixAndItsInputsMustFitTheirBits) {
  const Model model = import_model(saved(tensor_of(DType::kInt8, {1, 2}, {-8, 8})));
  EXPECT_THAT(input_error_of([&] { network_of(model, {"weights.bits=4"}); }),
              HasSubstr("array.npy: layer 'matrix': row 0, column 1: 8 does not fit"));
  const auto error_for = [&](DType type, float value) {
    return input_error_of([&] {
      run_network(network_of(model, {"inputs.bits=4"}), tensor_of(type, {1, 1}, {value}));
    });
  };
  EXPECT_EQ(error_for(DType::kUint8, 15), "no error");
  EXPECT_EQ(error_for(DType::kInt8, -8), "no error");
  EXPECT_THAT(error_for(DType::kUint8, 16), HasSubstr("16, which does not fit inputs.bits = 4"));
  EXPECT_THAT(error_for(DType::kInt8, 8), HasSubstr("(-8 to 7)"));
  const Model tall = import_model(saved(random_tensor(DType::kInt8, {70'000, 1}, -128, -128)));
  EXPECT_THAT(input_error_of([&] { network_of(tall); }), HasSubstr("could overflow 32 bits"));
}

TEST_F(Quantize, ADamagedStoredNetworkIsRefusedOrRuns) {
  const Bytes whole = network_of(OnnxText(kTwoLayers).import()).serialize();
  const auto outcome = [](const Bytes& bytes) {
    return input_error_of([&] {
      const Network network = Network::deserialize(bytes, "image");
      ReferenceEngine engine(network.layers());
      network.run(Tensor(DType::kFloat32, {1, 2}), engine);
    });
  };
  for (size_t at = 0; at < whole.size(); ++at) {
    EXPECT_THAT(outcome({whole.begin(), whole.begin() + at}), testing::StartsWith("image: "));
    for (const int flip : {0x01, 0x80}) {
      Bytes damaged = whole;
      damaged[at] ^= flip;
      EXPECT_THAT(outcome(damaged), testing::AnyOf("no error", testing::StartsWith("image: ")));
    }
  }
  Bytes newer = whole;
  ++newer[16];
  EXPECT_THAT(outcome(newer), HasSubstr("network format 3 is not supported"));
}

}  // namespace
}  // namespace bitfold::test
