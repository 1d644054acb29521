#include <cstdlib>
#include <regex>

#include "bitfold/simulator.hpp"
#include "sw/emit/mesh_schedule.hpp"
#include "tests/platform/mesh/random_graph.hpp"

namespace bitfold::test {
namespace {

using Settings = std::vector<std::string>;

Config mesh_config(Settings settings) {
  settings.insert(settings.begin(), {"chip.topology=mesh", "mapper=sre"});
  return load_config("paper", settings);
}

Settings random_mesh(RandomGraph& dice) {
  const auto set = [&](const char* key, int least, int most) {
    return fmt::format("{}={}", key, dice.between(least, most));
  };
  const auto choose = [&](const char* key, const char* one, const char* other) {
    return fmt::format("{}={}", key, dice.between(0, 1) == 0 ? one : other);
  };
  return {"crossbar.rows=28",
          "crossbar.cols=8",
          set("mesh.cluster_pes", 1, 6),
          set("mesh.columns", 1, 4),
          set("mesh.link_bytes_per_cycle", 1, 32),
          set("mesh.hop_cycles", 1, 4),
          set("mesh.packet_bytes", 8, 200),
          set("mesh.router_packets", 1, 3),
          set("mesh.vector_lanes", 1, 16),
          set("pe.buffer_vectors", 1, 4),
          choose("chip.pe_budget", "0", "90"),
          choose("pe.datapath", "direct", "banked"),
          choose("weights.encoding", "twos", "offset"),
          choose("inputs.skip_zeros", "true", "false"),
          dice.between(0, 2) == 0 ? "mesh.buffer_slack=1" : "mesh.buffer_slack=0"};
}

TEST(Mesh, RandomGraphsOnRandomMeshesFinishAndEqualTheReference) {
  const char* more = std::getenv("BITFOLD_MESH_SEEDS");
  for (int seed = 0; seed < (more != nullptr ? std::stoi(more) : 40); ++seed) {
    RandomGraph graph(seed);
    const Settings settings = random_mesh(graph);
    SCOPED_TRACE(fmt::format("seed {}\n{}{}", seed, graph.text, testing::PrintToString(settings)));
    const Tensor inputs =
        random_tensor(DType::kFloat32, with_first_axis(6, graph.sample_shape()), -9, 9, seed);
    const Model model = graph.model();
    // Without calibration, every layer waits for a whole tensor.
    const Dataset dataset{samples_of(inputs, model.input_spec())};
    const Program program = compile_program(model, "random.onnx", mesh_config(settings),
                                            seed % 5 == 0 ? nullptr : dataset.samples.get());
    const Report run = simulate(program, dataset).report["run"];
    ASSERT_EQ(run["samples"], 6);
    ASSERT_EQ(run["mismatches"], 0);
    ASSERT_EQ(run["output_mismatches"], 0);
  }
}

/// LeNet-5 and some real pictures.
class LeNetMesh : public testing::Test {
 protected:
  Program compiled(const Settings& settings) const {
    return compile_program(model_, "lenet5.onnx", mesh_config(settings), dataset_.samples.get());
  }

  SimulationResult run(Program program, size_t samples, const Settings& changes = {},
                       const SimulationOptions& options = {}) const {
    std::vector<Setting> overrides;
    for (const std::string& change : changes)
      overrides.push_back(
          {change.substr(0, change.find('=')), {change.substr(change.find('=') + 1)}});
    program.image.config = adapt_config(program.image.config, {}, overrides);
    Dataset dataset = dataset_;
    dataset.limit = samples;
    return simulate(program, dataset, options);
  }

  const Model model_ = import_model(source_dir() / "configs/example/lenet5.onnx");
  const Dataset dataset_{samples_of(open_samples(kExampleImages, model_.input_spec())->read(0, 40),
                                    model_.input_spec())};
  const Settings small_clusters_{"chip.pe_budget=24", "mesh.cluster_pes=4"};
};

TEST_F(LeNetMesh, GivesTheOutputsAndDoesTheWorkOfTheBusChip) {
  const SimulationResult mesh = run(compiled(small_clusters_), 8);
  const SimulationResult bus = run(compiled({"chip.topology=bus"}), 8);
  EXPECT_EQ(mesh.outputs, bus.outputs);
  EXPECT_EQ(mesh.report["run"]["counters"], bus.report["run"]["counters"]);
  EXPECT_EQ(mesh.report["run"]["energy_pj"], bus.report["run"]["energy_pj"]);
}

TEST_F(LeNetMesh, BitsThatLinksFlipReachTheOutputs) {
  const Program program = compiled(small_clusters_);
  const SimulationResult damaged = run(program, 6, {"mesh.link_error_rate=1e-5"});
  EXPECT_NE(damaged.outputs, run(program, 6).outputs);
  EXPECT_GT(damaged.report["run"]["output_mismatches"], 0);
}

TEST_F(LeNetMesh, ItsPaceIsWhatFurtherSamplesTakeHoweverFewAreRun) {
  const Program program = compiled(small_clusters_);
  const Report twenty = run(program, 20).report["run"];
  const double extra =
      (run(program, 40).report["run"]["cycles"].get<double>() - twenty["cycles"].get<double>()) /
      20;
  const Report one = run(program, 1).report["run"];
  for (const Report& figures : {twenty, one}) {
    EXPECT_NEAR(1.2e9 / figures["samples_per_s"].get<double>(), extra, 0.03 * extra);
    EXPECT_GT(figures["pe_utilisation"], 0.6);
  }
  EXPECT_DOUBLE_EQ(one["latency_us"].get<double>(), one["cycles"].get<double>() / 1200);
}

TEST_F(LeNetMesh, LayersOverlapWithinASample) {
  const Report tasks = run(compiled(small_clusters_), 1).report["mesh"]["tasks"];
  std::vector<Report> spans;
  for (const Report& task : tasks) {
    if (!task["layers"].empty()) spans.push_back(task["passes"][0]);
  }
  EXPECT_LT(spans.at(1)[0], spans.at(0)[1]);
}

TEST_F(LeNetMesh, TheBottleneckIsWhateverIsNarrowed) {
  const Program program = compiled(small_clusters_);
  const std::map<std::string, std::string> keys{{"link", "mesh.link_bytes_per_cycle"},
                                                {"vector_unit", "mesh.vector_lanes"},
                                                {"gather", "mesh.gather_bytes_per_cycle"},
                                                {"bus", "bus.bytes_per_cycle"}};
  const Report wide = run(program, 8).report["run"];
  EXPECT_EQ(wide["bottleneck"]["kind"], "pe");
  for (const auto& [kind, key] : keys) {
    const Report narrow = run(program, 8, {key + "=1"}).report["run"];
    EXPECT_EQ(narrow["bottleneck"]["kind"], kind);
    EXPECT_EQ(narrow["bottleneck"]["key"], key);
    EXPECT_LT(narrow["samples_per_s"], wide["samples_per_s"]) << key;
  }
  EXPECT_EQ(run(program, 8, {"mesh.hop_cycles=1000"}).report["run"]["bottleneck"]["kind"],
            "buffers");
}

TEST_F(LeNetMesh, PesBeforeASlowLayerAreBlockedAndThoseAfterItStarved) {
  // With these inputs, the first layer takes a fraction of the second's time.
  const Report report =
      run(compiled({"placement=spread", "inputs.skip_zeros=true", "layers=*conv1*:sparsity=0.9"}),
          30)
          .report;
  const auto share = [&](const Report& pe, const char* key) {
    return pe[key].get<double>() / report["run"]["cycles"].get<double>();
  };
  const Report& pes = report["mesh"]["pes"];
  const auto holder = [&](int layer) {
    return *std::find_if(pes.begin(), pes.end(),
                         [&](const Report& pe) { return pe["layers"][0] == layer; });
  };
  EXPECT_GT(share(holder(0), "blocked_cycles"), 0.3);
  EXPECT_LT(share(holder(0), "starved_cycles"), 0.2);
  EXPECT_GT(share(holder(1), "working_cycles"), 0.9);
  EXPECT_GT(share(holder(4), "starved_cycles"), 0.9);
}

TEST_F(LeNetMesh, TheEstimateKnowsOfStallsAndSkippedZeros) {
  for (Settings settings : {Settings{},
                            {"output.ports=2"},
                            {"technology=survey", "adc.count=1"},
                            {"inputs.skip_zeros=true"},
                            {"inputs.skip_zeros=true", "inputs.loop=inner"},
                            {"inputs.skip_zeros=true", "pe.datapath=banked"}}) {
    settings.emplace_back("chip.pe_budget=12");
    const Report report = run(compiled(settings), 8).report;
    const double busiest_pe_hz = report["run"]["samples_per_s"].get<double>() /
                                 report["mesh"]["busiest"][0]["load"].get<double>();
    EXPECT_NEAR(report["mesh"]["estimated_samples_per_s"].get<double>() / busiest_pe_hz, 1, 0.1)
        << settings[0] << " " << settings[settings.size() / 2];
  }
}

TEST_F(LeNetMesh, AChipTooSmallIsToldWhatItLacks) {
  EXPECT_THAT(input_error_of([&] { compiled({"chip.pe_budget=2"}); }),
              HasSubstr("chip.pe_budget is 2: 3 too few"));
  const std::string message = input_error_of([&] { compiled({"mesh.sram_bytes=1000"}); });
  std::smatch need;
  ASSERT_TRUE(
      std::regex_search(message, need, std::regex(R"(needs (\d+) bytes of SRAM.* (\d+) too few)")))
      << message;
  EXPECT_EQ(std::stoi(need[1]) - std::stoi(need[2]), 1000);
  const Program least = compiled({"mesh.sram_bytes=" + need[1].str()});
  EXPECT_EQ(run(least, 2).report["run"]["output_mismatches"], 0);
  EXPECT_THAT(input_error_of([&] { run(least, 1, {"mesh.sram_bytes=1000"}); }),
              HasSubstr(need[2].str() + " too few"));
}

TEST_F(LeNetMesh, TheLeastBuffersCannotLoseARow) {
  Program program = compiled({"mesh.buffer_slack=0"});
  MeshSchedule schedule = *program.image.schedule;
  const auto windowed = std::ranges::find_if(schedule.tasks, [](const TaskImage& task) {
    return !task.buffers.empty() && task.buffers[0].rows > 1;
  });
  EXPECT_EQ(windowed->buffers[0].rows--, 5);  // The height of the first kernel.
  program.image.schedule = std::make_shared<const MeshSchedule>(schedule);
  EXPECT_THAT(input_error_of([&] { run(program, 1); }), HasSubstr("buffers are too small"));
}

TEST(Mesh, ClockedPesChangeNoValueCycleOrCounter) {
  const Model model = OnnxText(R"((float[1, 2, 6, 4] x) => (float[1, 3, 6, 4] y) {
      a = Conv<pads=[1, 1, 1, 1]>(x, u)  b = Relu(a)  y = Conv(b, v) })")
                          .with("u", random_tensor(DType::kFloat32, {9, 2, 3, 3}, -9, 9))
                          .with("v", random_tensor(DType::kFloat32, {3, 9, 1, 1}, -9, 9))
                          .import();
  const Tensor inputs = random_tensor(DType::kFloat32, {3, 2, 6, 4}, 0, 9);
  for (const char* datapath : {"pe.datapath=direct", "pe.datapath=banked"}) {
    const Config config =
        mesh_config({datapath, "crossbar.rows=14", "crossbar.cols=16", "chip.pe_budget=9",
                     "mesh.cluster_pes=3", "devices.read_noise=0.3"});
    const SimulationResult timed = simulate(model, config, inputs);
    for (const SimulationOptions& options : {SimulationOptions{.level = model::Level::kCycle},
                                             SimulationOptions{.jobs = 2, .clocked_pes = {1, 4}}}) {
      SimulationResult clocked = simulate(model, config, inputs, {}, options);
      clocked.report["level"] = "tlm";
      EXPECT_EQ(clocked.outputs, timed.outputs);
      EXPECT_EQ(Report::diff(clocked.report, timed.report).dump(), "[]") << datapath;
    }
  }
}

TEST(Mesh, CopiesOfALayerWithOneVectorServeDifferentSamples) {
  const Model model = OnnxText("(float[1, 100] x) => (float[1, 100] y) { y = MatMul(x, w) }")
                          .with("w", random_tensor(DType::kFloat32, {100, 100}, -99, 99))
                          .import();
  const Tensor inputs = random_tensor(DType::kFloat32, {7, 100}, -9, 9);
  const SimulationResult one = simulate(model, mesh_config({}), inputs);
  const SimulationResult five = simulate(model, mesh_config({"chip.pe_budget=5"}), inputs);
  EXPECT_EQ(five.outputs, one.outputs);
  EXPECT_NEAR(five.report["run"]["samples_per_s"].get<double>() /
                  one.report["run"]["samples_per_s"].get<double>(),
              5, 0.2);
}

TEST(Mesh, RunsLoopsBranchesAndNetworksWithoutLayers) {
  const Tensor weights = random_tensor(DType::kFloat32, {4, 4}, -3, 3);
  for (const char* body :
       {"y = MatMul(x, w)",
        "a = MatMul(x, w)  b = NonZero(a)  c = Cast<to=1>(b)  d = ReduceSum(c)  y = Add(a, d)",
        R"(s = ReduceSum<keepdims=0>(x)  z = Constant<value=float {0}>()  c = Greater(s, z)
              y = If<then_branch=t () => (float[1, 4] p) { p = MatMul(x, w) },
                     else_branch=e () => (float[1, 4] q) { q = Neg(x) }>(c))",
        R"(n = Constant<value=int64 {3}>()
              y = Loop<body=b (int64 i, bool go, float[1, 4] s) => (bool on, float[1, 4] t) {
                     on = Identity(go)  u = MatMul(s, w)  t = Tanh(u) }>(n, , x))"}) {
    const Model model = OnnxText(fmt::format("(float[1, 4] x) => (float[1, 4] y) {{ {} }}", body))
                            .with("w", weights)
                            .import();
    const Tensor inputs = random_tensor(DType::kFloat32, {9, 4}, -2, 2);
    for (const char* place : {"place=pe", "place=host"}) {
      EXPECT_EQ(simulate(model, mesh_config({place, "chip.pe_budget=4"}), inputs).outputs,
                simulate(model, mesh_config({place, "chip.topology=bus"}), inputs).outputs)
          << body;
    }
  }
}

}  // namespace
}  // namespace bitfold::test
