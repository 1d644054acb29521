#include "tests/tools/cli/waves.hpp"

namespace bitfold::test {
namespace {

const Words kOnMesh{"--mapper",           "sre",   "--set",
                    "chip.topology=mesh", "--set", "mesh.cluster_pes=2"};

TEST_F(CommandLine, AMeshImageRunsAsItsModelDoes) {
  const Words mesh = kOnMesh + Words{"--set", "chip.pe_budget=9"};
  const Words samples{"--input", images_, "--count", "3"};
  const Json compiled = report_of(Words{"compile", lenet_, "--calibrate", images_} + mesh, "image");
  EXPECT_EQ(compiled["mesh"]["cluster_count"], 5);
  const Json stored = report_of(Words{"run", "image", "--jobs", "2"} + samples, "stored");
  const Json fresh = report_of(Words{"run", lenet_, "--jobs", "1"} + samples + mesh, "fresh");
  EXPECT_EQ(stored["mesh"], fresh["mesh"]);
  EXPECT_EQ(stored["run"]["total_energy_pj"], fresh["run"]["total_energy_pj"]);
  EXPECT_EQ(read_npy(here_ / "stored/outputs.npy"), read_npy(here_ / "fresh/outputs.npy"));
}

TEST_F(CommandLine, AMeshMultipliesAMatrixInPassesOfAnySize) {
  const Tensor inputs = seeded_bytes(DType::kInt8, {600, 130}, 3);
  write_npy(here_ / "x.npy", inputs);
  const Json report = report_of(run_matrix_ + kOnMesh + Words{"--set", "chip.pe_budget=8"});
  EXPECT_EQ(read_npy(here_ / "out/outputs.npy").integers(), exact_product(inputs));
  EXPECT_GT(report["layers"][0]["copies"], 3);
}

TEST_F(CommandLine, TheTimelineHasEveryJobAndNoSlicesThatOverlap) {
  const Words run{"run", lenet_, "--input", images_, "--count", "2", "--timeline", "out/t.json"};
  for (const char* topology : {"chip.topology=bus", "chip.topology=mesh"}) {
    const Json report = report_of(run + Words{"--mapper", "sre", "--set", topology});
    const Json timeline = Json::parse(read_text(here_ / "out/t.json"));
    std::map<int, double> track_ends;
    double job_us = 0;
    double last_us = 0;
    for (const Json& event : timeline["traceEvents"]) {
      if (event["name"] == "thread_name") track_ends[event["tid"]] = 0;
      if (event["ph"] != "X") continue;
      double& end = track_ends.at(event["tid"]);
      EXPECT_GE(event["ts"].get<double>(), end - 1e-6);
      end = event["ts"].get<double>() + event["dur"].get<double>();
      last_us = std::max(last_us, end);
      if (event["pid"] == 3) job_us += event["dur"].get<double>();
    }
    EXPECT_NEAR(last_us, report["run"]["cycles"].get<double>() / 1200, 0.001);
    if (!report.contains("mesh")) continue;
    EXPECT_NEAR(job_us, report["run"]["counters"]["busy_cycles"].get<double>() / 1200, 0.1);
  }
  EXPECT_THAT(bitfold(run_matrix_ + Words{"--out", "out", "--timeline", "x.npy"}).err,
              HasSubstr("--timeline: x.npy"));
}

TEST_F(CommandLine, AMeshTraceShowsTheCyclesThatItsLinksCount) {
  const Json report =
      report_of(run_matrix_ + kOnMesh + Words{"--set", "chip.pe_budget=4", "--vcd", "t.vcd"});
  const Waves waves = parse_vcd(read_text(here_ / "t.vcd"));
  uint64_t busy_ps = 0;
  uint64_t rise = 0;
  for (const auto& [time, busy] : waves.at("chip.router0.west_busy")) {
    busy != 0 ? rise = time : busy_ps += rise > 0 ? time - rise : 0;
  }
  // The outputs are 5 x 20 sums in one packet, and one credit goes back for the input.
  EXPECT_EQ(busy_ps, (1 + 7 + 1) * 833);
  const Words rows = rows_of(read_text(here_ / "t.gtkw"));
  EXPECT_THAT(rows, testing::IsSupersetOf({"chip.router0.west_busy", "chip.task1.blocked",
                                           "chip.cluster0.vector_unit.busy"}));
  for (const std::string& row : rows) EXPECT_TRUE(waves.contains(row)) << row;
}

TEST_F(CommandLine, CompareFillsOneAreaWithEachScheme) {
  const Json report = report_of({"compare", "w.npy", "--area", "4", "--effort", "0"});
  std::set<int> sizes;
  for (const Json& entry : report["schemes"]) {
    EXPECT_EQ(entry["config"]["chip"]["topology"], "mesh");
    EXPECT_LE(entry["area"]["chip_um2"], 4e6);
    EXPECT_GT(entry["area"]["chip_um2"], 3e6);
    sizes.insert(entry["config"]["chip"]["pe_budget"].get<int>());
  }
  EXPECT_GT(sizes.size(), 1);
  EXPECT_THAT(bitfold({"compare", "w.npy", "--area", "0.01", "--out", "out"}).err,
              HasSubstr("mm2 too little"));
}

TEST_F(CommandLine, AnAreaGivesTheLargestChipThatFits) {
  const Words compile = Words{"compile", lenet_} + kOnMesh;
  const Json fitted = report_of(compile + Words{"--set", "chip.area_mm2=9"});
  EXPECT_LE(fitted["area"]["chip_um2"], 9e6);
  const std::string more = std::to_string(fitted["mesh"]["pe_count"].get<int>() + 1);
  EXPECT_GT(report_of(compile + Words{"--set", "chip.pe_budget=" + more})["area"]["chip_um2"], 9e6);
}

TEST_F(CommandLine, EachPointOfAMeshSweepIsPlacedAsARunOfItsOwnWouldBe) {
  here_.write("grid.yaml",
              "model: w.npy\ninput: x.npy\nmapper: sre\ngrid:\n"
              "  technology: [paper, survey]\n  inputs.skip_zeros: [false, true]\n");
  ASSERT_EQ(bitfold({"sweep", "grid.yaml", "--area", "20", "--out", "grid"}).status, 0);
  const Json alone =
      report_of(run_matrix_ + Words{"--mapper", "sre", "--set", "chip.topology=mesh", "--set",
                                    "chip.area_mm2=20", "--set", "technology=survey", "--set",
                                    "inputs.skip_zeros=true"});
  const std::string csv = read_text(here_ / "grid/results.csv");
  EXPECT_THAT(csv.substr(csv.rfind("survey,true")),
              AllOf(HasSubstr(alone["run"]["samples_per_s"].dump()),
                    HasSubstr(alone["area"]["chip_um2"].dump())));
}

}  // namespace
}  // namespace bitfold::test
