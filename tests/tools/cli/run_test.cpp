#include <numeric>

#include "tests/tools/cli/command_line.hpp"
#include "tools/report/table.hpp"
#include "tools/workload/workload.hpp"

namespace bitfold::test {
namespace {

TEST_F(CommandLine, AMatrixGivesTheExactInt32Product) {
  const Tensor unsigned_inputs = seeded_bytes(DType::kUint8, {300, 130}, 3);
  write_npy(here_ / "x.npy", unsigned_inputs);
  const Json report = report_of(run_matrix_);
  const Tensor outputs = read_npy(here_ / "out/outputs.npy");
  EXPECT_EQ(outputs.type(), DType::kInt32);
  EXPECT_EQ(outputs.shape(), (Shape{300, 20}));
  EXPECT_EQ(outputs.integers(), exact_product(unsigned_inputs));
  EXPECT_EQ(report["run"]["macs"], 300 * 130 * 20);
  EXPECT_EQ(report["run"]["mismatches"], 0);
  EXPECT_EQ(report["config"]["ou"]["height"], 7);
  EXPECT_LT(report["mapping"]["index_bits"], report["mapping"]["absolute_index_bits"]);
  EXPECT_EQ(report["mapping"]["ccq"], report["mapping"]["ou_count"].get<double>() / 288);
}

TEST_F(CommandLine, TheDemoClassifiesRealImagesAndLeavesAWaveform) {
  const Outcome outcome = bitfold({"demo", "--count", "200"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("Accuracy"), HasSubstr("OU saving"), HasSubstr("Cycles"),
                                 HasSubstr("Energy")));
  EXPECT_THAT(outcome.err, HasSubstr("calibrated on the first"));
  EXPECT_THAT(outcome.out, testing::ContainsRegex("the paper's design .* uJ.*\nbalanced .* uJ"));
  const Json run = Json::parse(read_text(here_ / "bitfold-demo/report.json"))["run"];
  EXPECT_EQ(run["mismatches"], 0);
  EXPECT_GT(run["top1"], 0.85);
  EXPECT_NEAR(run["top1_float"], run["top1_reference"], 0.02);
  EXPECT_THAT(read_text(here_ / "bitfold-demo/lenet5.vcd"),
              HasSubstr("$comment end of trace $end"));
}

TEST_F(CommandLine, ANetworkRunsAlikeAtBothLevels) {
  const Words run{"run", lenet_, "--input", images_, "--count", "1", "--sparsity", "0.5"};
  const Json tlm = report_of(run, "tlm");
  const Json cycle = report_of(run + Words{"--level", "cycle"}, "cycle");
  EXPECT_EQ(cycle["run"], tlm["run"]);
  EXPECT_EQ(cycle["layers"], tlm["layers"]);
  EXPECT_EQ(read_npy(here_ / "cycle/outputs.npy"), read_npy(here_ / "tlm/outputs.npy"));
  EXPECT_NEAR(tlm["mapping"]["zero_bit_ratio"], 0.5 * 0.5 + 0.5, 0.02);
}

TEST_F(CommandLine, JobsChangeNothingEvenWithNoise) {
  const Words run{"run",   lenet_,    "--input", images_, "--labels",
                  labels_, "--count", "5",       "--set", "devices.read_noise=0.2"};
  const Json one = report_of(run + Words{"--jobs", "1"}, "one");
  EXPECT_EQ(report_of(run + Words{"--jobs", "3"}, "three"), one);
  EXPECT_EQ(read_npy(here_ / "three/outputs.npy"), read_npy(here_ / "one/outputs.npy"));
  EXPECT_GT(one["layers"][0]["relative_error"], 0);
  EXPECT_GT(one["run"]["output_mismatches"], 0);
}

TEST_F(CommandLine, AnImageRunsAsItsModelDoes) {
  const Json compiled =
      report_of({"compile", lenet_, "--calibrate", images_, "--arch", "bitfold"}, "image");
  const Words input{"--input", images_, "--count", "3"};
  const Json from_image = report_of(Words{"run", "image"} + input, "a");
  Json from_model = report_of(Words{"run", lenet_, "--arch", "bitfold"} + input, "b");
  // An image holds no float model to compare with.
  from_model["run"]["float_error"] = from_model["outputs"][0]["float_error"] = nullptr;
  EXPECT_EQ(from_image, from_model);
  EXPECT_EQ(from_image["mapping"], compiled["mapping"]);
  EXPECT_EQ(read_npy(here_ / "a/outputs.npy"), read_npy(here_ / "b/outputs.npy"));
}

TEST_F(CommandLine, AnImageRunsInEitherDirection) {
  report_of({"compile", "w.npy"}, "image");
  const Json report =
      report_of({"run", "image", "--input", "x.npy", "--set", "direction=vertical", "--no-verify"});
  EXPECT_EQ(read_npy(here_ / "out/outputs.npy").integers(), exact_product(inputs_));
  EXPECT_EQ(report["config"]["direction"], "vertical");
  EXPECT_TRUE(report["run"]["mismatches"].is_null());
}

TEST_F(CommandLine, AClippingAdcWarnsAndCounts) {
  const Outcome outcome = bitfold(run_matrix_ + Words{"--set", "adc.bits=2", "--out", "out"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("warning: the ADC can clip"));
  const Json run = Json::parse(read_text(here_ / "out/report.json"))["run"];
  EXPECT_GT(run["clipped_conversions"], 0);
  const std::vector<int64_t> exact = exact_product(inputs_);
  const std::vector<int64_t> clipped = read_npy(here_ / "out/outputs.npy").integers();
  EXPECT_EQ(run["mismatches"], std::inner_product(exact.begin(), exact.end(), clipped.begin(), 0,
                                                  std::plus(), std::not_equal_to()));
}

TEST_F(CommandLine, BrokenIndexTablesAreReported) {
  const Outcome outcome =
      bitfold(run_matrix_ + Words{"--set", "devices.index_stuck_on=0.2", "--out", "out"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("warning: broken index tables"));
}

TEST_F(CommandLine, CellsThatAreNotTheWeightsFailTheCheck) {
  Workload workload({here_ / "w.npy"});
  Program program = workload.program({}, 1);
  program.image.layers[0].segments[0].planes[0].cells.merge(0, 0xFF);
  OutputFolder out(here_ / "image");
  save_program(program, out);
  out.commit();
  const Outcome outcome = bitfold({"run", "image", "--input", "x.npy", "--out", "out"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("differ from the integer reference"));
}

TEST_F(CommandLine, CopiesShortenALayerAndSystemFiguresFollowTheirFormulas) {
  const Words run{"run", lenet_, "--input", images_, "--count", "2", "--effort", "20"};
  const Json single = report_of(run);
  const Json copied = report_of(run + Words{"--set", "chip.pe_budget=12"});
  EXPECT_EQ(copied["mapping"]["pes"], 12);
  EXPECT_LT(copied["run"]["cycles"], single["run"]["cycles"].get<double>() / 3);
  EXPECT_EQ(copied["run"]["counters"]["adc_conversions"],
            single["run"]["counters"]["adc_conversions"]);

  const Json& figures = single["run"];
  const double total_ns =
      (figures["cycles"].get<double>() + figures["host"]["cycles"].get<double>()) / 1.2;
  EXPECT_DOUBLE_EQ(figures["latency_us"], total_ns / 1000 / 2);
  EXPECT_DOUBLE_EQ(figures["leakage_pj"],
                   single["area"]["total_um2"].get<double>() / 1e6 * 10 * total_ns);
  EXPECT_GT(figures["pipelined_samples_per_s"], 1e6 / figures["latency_us"].get<double>());
}

TEST_F(CommandLine, InspectDecodesASharedColumn) {
  report_of({"compile", source_dir() / "traces/signed_product.weights.npy"}, "image");
  const Outcome outcome = bitfold({"inspect", "image", "--cu", "7"});
  EXPECT_THAT(outcome.out,
              AllOf(HasSubstr("0x80"), HasSubstr("CU 7 slot 0: rows 0 1 | 01->0,1 10->2\n"),
                    Not(HasSubstr("CU 6 slot"))));
}

TEST_F(CommandLine, CompareShowsEverySchemeAndTheAblation) {
  const Json report = report_of({"compare", "w.npy", "--effort", "20"});
  Words names;
  for (const Json& scheme : report["schemes"]) {
    names.push_back(scheme["name"]);
    EXPECT_EQ(scheme["run"]["mismatches"], 0) << names.back();
    const Json& mapping = scheme["mapping"];
    EXPECT_TRUE(scheme["mapper"] != "dense" || mapping["ou_count"] == mapping["dense_ou_count"])
        << names.back();
    EXPECT_DOUBLE_EQ(scheme["run"]["performance"], 32 / (mapping["ccq"].get<double>() *
                                                         scheme["run"]["energy_pj"].get<double>()));
  }
  EXPECT_THAT(names, testing::IsSupersetOf(
                         {"isaac", "sre", "hoon", "repim", "dense", "paper", "search", "bitfold"}));
  const size_t ours = std::ranges::find(names, "bitfold") - names.begin();
  EXPECT_EQ(report["ablation"].back()["run"], report["schemes"].at(ours)["run"]);
  EXPECT_EQ(report["synthetic_inputs"], true);
  EXPECT_THAT(read_text(here_ / "out/results.csv"), HasSubstr(",'+ search,"));
}

TEST_F(CommandLine, EveryCommandHasHelp) {
  for (const std::string command : {"demo", "compile", "run", "inspect", "compare", "config"}) {
    EXPECT_THAT(bitfold({"--help"}).out, HasSubstr("  " + command + " "));
    const Outcome outcome = bitfold({command, "--help"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.out, HasSubstr("Usage: bitfold " + command));
  }
  EXPECT_THAT(bitfold({"config", "--set", "adc.bits=5"}).out,
              testing::ContainsRegex("adc.bits +5 "));
}

TEST(Table, CsvCellsStayText) {
  EXPECT_EQ(csv_text({{"=1+1", "-1.5", "-1+1", " @x", "a,\"b\"\n"}}),
            "'=1+1,-1.5,'-1+1,' @x,\"a,\"\"b\"\"\n\"\n");
}

TEST(Table, PrefixesKeepThreeDigits) {
  EXPECT_EQ(with_prefix(1.5e-6, "J"), "1.50 uJ");
  EXPECT_EQ(with_prefix(999.9, "J"), "1.00 kJ");
  EXPECT_EQ(with_prefix(0.0421, "s"), "42.1 ms");
}

}  // namespace
}  // namespace bitfold::test
