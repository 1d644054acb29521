#include <algorithm>

#include <tbb/task_arena.h>

#include "sw/data/npy.hpp"
#include "tests/sw/import/onnx_text.hpp"
#include "tests/sw/quantize/networks.hpp"

namespace bitfold::test {
namespace {

using Words = std::vector<std::string>;

Words tuned(Words settings) {
  settings.emplace_back("quantizer=tuned");
  return settings;
}

double share_of_zeros(std::span<const Layer> layers) {
  double zeros = 0;
  double all = 0;
  for (const Layer& layer : layers) {
    zeros += static_cast<double>(std::ranges::count(layer.weights.values, 0));
    all += static_cast<double>(layer.weights.values.size());
  }
  return zeros / all;
}

class TunedExample : public testing::Test {
 protected:
  void SetUp() override {
    const Path images = "/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz";
    if (!exists(images)) GTEST_SKIP() << "needs dataset-fashion-mnist";
    samples_ = open_samples(images, model_.input_spec());
  }

  Network network(const Words& settings) const {
    return network_of(model_, settings, samples_.get());
  }

  /// On samples that did not calibrate it.
  double error(const Words& settings) const {
    const Tensor x = samples_->read(kCalibrationSamples, 200);
    return relative_error(run_network(network(settings), x), FloatModel(model_, {}).run(x));
  }

  const Model model_ = import_model(source_dir() / "configs/example/lenet5.onnx");
  std::unique_ptr<Samples> samples_;
};

TEST_F(TunedExample, KeepsItsGainOverMinmax) {
  struct Case {
    Words settings;
    double most_error;
    double least_gain;
  };
  const std::vector<Case> cases{{{"weights.bits=4"}, 0.036, 2.5},
                                {{"weights.bits=2"}, 0.13, 5},
                                {{"weights.bits=1"}, 0.27, 3},
                                {{"weights.bits=4", "weights.scales=tensor"}, 0.046, 5},
                                {{"inputs.bits=2"}, 0.23, 1.4},
                                {{"sparsity=0.7"}, 0.11, 4},
                                {{"sparsity=0.8", "pruning=global"}, 0.073, 6}};
  for (const Case& c : cases) {
    const double found = error(tuned(c.settings));
    EXPECT_LT(found, c.most_error) << c.settings[0];
    EXPECT_GT(error(c.settings), c.least_gain * found) << c.settings[0];
  }
}

TEST_F(TunedExample, MeetsTheNetworksSparsity) {
  const Network even = network(tuned({"sparsity=0.6"}));
  for (const Layer& layer : even.layers()) EXPECT_NEAR(share_of_zeros({&layer, 1}), 0.6, 0.01);
  const Network spread = network(tuned({"sparsity=0.6", "pruning=global"}));
  EXPECT_NEAR(share_of_zeros(spread.layers()), 0.605, 0.0051);
  EXPECT_LT(share_of_zeros({spread.layers().data(), 1}), 0.5);
}

TEST_F(TunedExample, GivesEachLayerItsOwnSettings) {
  const std::vector<Layer> all = network({}).layers();
  const Network own = network(tuned(
      {fmt::format("layers={}:place=host; {}:weights.bits=3; {}:sparsity=0.9; {}:inputs.bits=4",
                   all[0].name, all[1].name, all[2].name, all[3].name)}));
  ASSERT_EQ(own.layers().size(), all.size() - 1);
  const auto [least, most] = std::ranges::minmax(own.layers()[0].weights.values);
  EXPECT_EQ(least, -4);
  EXPECT_EQ(most, 3);
  EXPECT_NEAR(share_of_zeros({&own.layers()[1], 1}), 0.9, 0.001);
  EXPECT_LT(share_of_zeros({&own.layers()[2], 1}), 0.1);
  EXPECT_EQ(own.layers()[2].input_bits, 4);
}

TEST_F(TunedExample, DoesNotDependOnTheThreads) {
  const auto with_threads = [&](int count) {
    return tbb::task_arena(count).execute([&] {
      return network(tuned({"sparsity=0.5", "weights.bits=4"})).serialize();
    });
  };
  EXPECT_EQ(with_threads(1), with_threads(2));
}

class Tuned : public testing::Test {
 protected:
  Network network(const Model& model, const Words& settings, const Tensor& x) const {
    write_npy(scratch_ / "x.npy", x);
    return network_of(model, settings, open_samples(scratch_ / "x.npy", model.input_spec()).get());
  }

  /// It calibrates on the first of 64 samples, and judges on the others.
  double error(const Model& model, const Words& settings, const Tensor& x) const {
    return relative_error(run_network(network(model, settings, x), x.rows(32, 32)),
                          FloatModel(model, {}).run(x.rows(32, 32)));
  }

  Scratch scratch_;
};

TEST_F(Tuned, EvensOutChannels) {
  const std::string constants = "<float[4,1] size = {1, 30, 900, 0.03}> { u = Mul(x, size) ";
  for (const std::string nodes :
       {"k = Div(w, size) y = Conv(u, k) }", "c = Conv<group = 4>(u, d) y = Div(c, size) }",
        "t = Transpose<perm = [0, 2, 1]>(u) k = Div(m, size) y = MatMul(t, k) }"}) {
    const Model model =
        OnnxText(fmt::format("(float[1,4,20] x) => (float[N] y) {}{}", constants, nodes))
            .with("w", random_tensor(DType::kFloat32, {5, 4, 3}, -99, 99, 2))
            .with("d", random_tensor(DType::kFloat32, {4, 1, 3}, -99, 99, 3))
            .with("m", random_tensor(DType::kFloat32, {4, 5}, -99, 99, 4))
            .import();
    const Tensor x = random_tensor(DType::kFloat32, {64, 4, 20}, -999, 999);
    EXPECT_GT(error(model, {}, x), 0.2) << nodes;
    EXPECT_LT(error(model, tuned({}), x), 0.015) << nodes;
  }
}

TEST_F(Tuned, ReachesIntoLoops) {
  const Model model = OnnxText(R"((float[1,6,16] x) => (float[N] y) <float s = {0.002}> {
      t = Transpose<perm = [1, 0, 2]>(x) c = CumSum(t, last) k = Mul(w, s) q = Mul(r, s) y = RNN<hidden_size = 8>(c, k, q) })",
                               14)
                          .with("last", Tensor::of_integers({2}))
                          .with("w", random_tensor(DType::kFloat32, {1, 8, 16}, -9, 9, 2))
                          .with("r", random_tensor(DType::kFloat32, {1, 8, 8}, -99, 99, 3))
                          .import();
  const Tensor x = random_tensor(DType::kFloat32, {64, 6, 16}, -3, 3);
  const Words only_recurrent{"layers=*#input:place=host", "weights.bits=2"};
  EXPECT_LT(1.5 * error(model, tuned(only_recurrent), x), error(model, only_recurrent, x));
}

TEST_F(Tuned, FallsBackWithANote) {
  const Model model = OnnxText(R"((float[1,4] x) => (float[1,4] y) <float zero = {0}> {
      m = ReduceMax<keepdims = 0>(x) c = Less(m, zero)
      y = If(c) <then_branch = a () => (float[1,4] never) { never = MatMul(x, w) },
                 else_branch = b () => (float[1,4] always) { always = MatMul(x, w) }> })")
                          .with("w", random_tensor(DType::kFloat32, {4, 4}, 1, 99))
                          .import();
  testing::internal::CaptureStderr();
  const Network reached =
      network(model, tuned({"sparsity=0.5"}), random_tensor(DType::kFloat32, {8, 4}, 1, 9));
  const Network blind = network_of(model, tuned({"sparsity=0.5"}));
  const std::string notes = testing::internal::GetCapturedStderr();
  EXPECT_THAT(notes, testing::HasSubstr("layer 'never': quantised by minmax"));
  EXPECT_THAT(notes, testing::HasSubstr("'tuned' needs calibration samples"));
  EXPECT_EQ(reached.layers()[0].weights, blind.layers()[0].weights);
  EXPECT_EQ(blind.serialize(), network_of(model, {"sparsity=0.5"}).serialize());
}

TEST_F(Tuned, TakesOneSampleZerosAndVeryTallLayers) {
  const Model model = OnnxText("(float[1,5000] x) => (float[N] y) { y = MatMul(x, w) }")
                          .with("w", random_tensor(DType::kFloat32, {5000, 8}, -999, 999, 2))
                          .import();
  const Tensor x = random_tensor(DType::kFloat32, {9, 5000}, -99, 99);
  for (const Tensor& calibration : {x.rows(0, 1), Tensor(DType::kFloat32, {2, 5000})}) {
    EXPECT_LT(relative_error(run_network(network(model, tuned({}), calibration), x),
                             FloatModel(model, {}).run(x)),
              0.02);
  }
}

}  // namespace
}  // namespace bitfold::test
