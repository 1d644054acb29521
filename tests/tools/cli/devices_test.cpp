#include <cmath>

#include "tests/tools/cli/command_line.hpp"

namespace bitfold::test {
namespace {

Words settings(const Words& assignments) {
  Words words;
  for (const std::string& assignment : assignments) words = words + Words{"--set", assignment};
  return words;
}

TEST_F(CommandLine, AModelsFiguresGiveWayToTheUsersAndSurviveTheImage) {
  here_.write("chip.yaml", "devices:\n  on_us: 30\n  model: wan\n");
  report_of({"compile", "w.npy", "--arch", "chip.yaml"}, "image");
  const Words run{"run", "image", "--input", "x.npy"};
  const Json wan = report_of(run)["config"]["devices"];
  EXPECT_EQ(wan["model"], "wan");
  EXPECT_EQ(wan["on_us"], 30);
  EXPECT_THAT(wan["errors_us"].get<std::string>(), HasSubstr("; 86400: 0.701 22.086"));
  const Json none = report_of(run + settings({"devices.model=none"}))["config"]["devices"];
  EXPECT_EQ(none, report_of(run_matrix_)["config"]["devices"]);
  EXPECT_TRUE(
      is_refusal(bitfold(run + settings({"devices.errors_us=2: 1; 1: 1"}) + Words{"--out", "o"}),
                 {"devices.errors_us", "ascend"}));
}

TEST_F(CommandLine, AFaultMapIsReadAndMappedAround) {
  std::string faults = "Stuck;Row;Column;CU;PE\n";
  for (int row = 0; row < 14; ++row)
    faults += fmt::format("{};{};{};7;0\n", row % 2 == 0 ? "on" : "0", row, 9 * row % 64);
  here_.write("faults.csv", faults);
  const Words run = run_matrix_ + settings({"devices.fault_map=faults.csv"});
  EXPECT_GT(report_of(run)["run"]["mismatches"], 0);
  EXPECT_EQ(report_of(run + settings({"devices.map_around=true"}))["run"]["mismatches"], 0);
}

TEST_F(CommandLine, ABadFaultMapIsRefusedByLine) {
  const std::string header = "pe,cu,row,column,stuck\n0,0,0,0,on\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"0,0,0,0,1\n", "faults.csv:1: the header needs one column 'pe'"},
           {header + "0,8,0,0,on\n", "faults.csv:3: there is no CU 8"},
           {header + "0,0,0,128,on\n", "faults.csv:3: there is no column 128"},
           {header + "0,0,-1,0,on\n", "faults.csv:3: row is -1"},
           {header + "0,0,1,0,open\n", "faults.csv:3: stuck is 'open'"},
           {header + "0,0,0,0,off\n", "faults.csv:3: this cell is listed as both"}}) {
    here_.write("faults.csv", text);
    EXPECT_TRUE(is_refusal(
        bitfold(run_matrix_ + settings({"devices.fault_map=faults.csv"}) + Words{"--out", "out"}),
        {message}));
  }
}

TEST_F(CommandLine, ACalibratedRangeBeatsBothEndsAndIsStored) {
  const Words tall = settings({"ou.height=63", "adc.bits=4", "mapper=dense"});
  const auto error_with = [&](const std::string& range) {
    return report_of(run_matrix_ + tall + settings({"adc.range=" + range}))["run"]["relative_error"]
        .get<double>();
  };
  EXPECT_LT(error_with("calibrated"), std::min(error_with("auto"), error_with("63")));
  const Json range = report_of(
      Words{"compile", "w.npy", "--calibrate", "x.npy"} + tall + settings({"adc.range=calibrated"}),
      "image")["config"]["adc"]["range"];
  EXPECT_TRUE(range.is_number());
  EXPECT_EQ(report_of({"run", "image", "--input", "x.npy"})["config"]["adc"]["range"], range);
}

TEST_F(CommandLine, ChipsAreTheRunsOfTheirSeeds) {
  report_of({"compile", "w.npy", "--set", "devices.stuck_on=0.002"}, "image");
  const Words data{"image", "--input", "x.npy"};
  std::vector<double> errors;
  for (const char* seed : {"5", "6", "7"})
    errors.push_back(
        report_of(Words{"run"} + data + Words{"--seed", seed})["run"]["relative_error"]);
  std::vector<double> sorted = errors;
  std::ranges::sort(sorted);
  const Json report =
      report_of(Words{"chips"} + data +
                    Words{"--chips", "3", "--seed", "5", "--max-error", Json(sorted[1]).dump()},
                "chips");
  const double mean = (errors[0] + errors[1] + errors[2]) / 3;
  double squares = 0;
  for (size_t chip = 0; chip < errors.size(); ++chip) {
    EXPECT_EQ(report["chips"][chip]["relative_error"], errors[chip]);
    squares += std::pow(errors[chip] - mean, 2);
  }
  EXPECT_NEAR(report["relative_error"]["mean"], mean, 1e-12);
  EXPECT_NEAR(report["relative_error"]["deviation"], std::sqrt(squares / 2), 1e-12);
  EXPECT_EQ(report["yield"]["passing"], 2);
  EXPECT_THAT(read_text(here_ / "chips/results.csv"), HasSubstr("seed,passes,top1"));
  EXPECT_TRUE(is_refusal(bitfold(Words{"chips"} + data + Words{"--max-loss", "0.1", "--out", "o"}),
                         {"--max-loss", "--labels"}));
}

}  // namespace
}  // namespace bitfold::test
