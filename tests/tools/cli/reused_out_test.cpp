#include <set>

#include "tests/tools/cli/command_line.hpp"

namespace bitfold::test {
namespace {

class ReusedOut : public CommandLine {
 protected:
  /// What a listing of the folder `out` shows after the command has written to it.
  std::set<std::string> after(const Words& words) {
    outcome_ = bitfold(words + Words{"--out", "out", "--jobs", "1", "--effort", "0"});
    EXPECT_EQ(outcome_.status, 0) << outcome_.err;
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(here_ / "out")) {
      const std::string name = entry.path().filename();
      if (!name.starts_with('.')) names.insert(name);
    }
    return names;
  }

  const Words sweep_{"sweep", here_.write("s.yaml", "model: w.npy\ninput: x.npy\ngrid: {seed: 1}")};
  Outcome outcome_{};
};

TEST_F(ReusedOut, HoldsOnlyTheLastResultsOfAnyCommand) {
  using testing::Contains;
  EXPECT_THAT(after({"export", "w.npy", "--input", "x.npy"}), Contains("stimulus.hex"));
  EXPECT_THAT(after(run_matrix_),
              ElementsAre("outputs.npy", "outputs.npz", "report.html", "report.json"));
  EXPECT_THAT(after({"compare", "w.npy"}),
              ElementsAre("report.html", "report.json", "results.csv"));
  EXPECT_THAT(outcome_.err,
              HasSubstr("removed earlier results from out: outputs.npy, outputs.npz\n"));
  EXPECT_THAT(after(sweep_), ElementsAre("report.html", "results.csv", "sweep-state"));
  EXPECT_THAT(after({"compile", "w.npy"}),
              AllOf(Not(Contains("results.csv")), Not(Contains("report.html"))));
  after(sweep_);
  EXPECT_THAT(outcome_.err, HasSubstr("0 of 1 points to run"));
}

TEST_F(ReusedOut, KeepsAnImageAndTheUsersFiles) {
  here_.write("out/results.csv", "mine");
  after({"compile", "w.npy"});
  after({"run", "out", "--input", "x.npy"});
  after(run_matrix_);
  EXPECT_EQ(report_of({"run", "out", "--input", "x.npy"}, "elsewhere")["run"]["mismatches"], 0);
  EXPECT_EQ(read_text(here_ / "out/results.csv"), "mine");
}

TEST_F(ReusedOut, KeepsAResultWhileItIsAnInput) {
  // A column of zeros gives outputs that can serve as labels.
  write_npy(here_ / "w.npy", Tensor(DType::kInt8, {130, 1}));
  after(run_matrix_);
  const Words labelled{"w.npy", "--input", "x.npy", "--labels", "out/outputs.npy", "--out", "out"};
  EXPECT_TRUE(is_refusal(bitfold(Words{"run"} + labelled), {"outputs.npy", "is also read"}));
  here_.write("labelled.yaml", read_text(sweep_[1]) + "\nlabels: out/outputs.npy");
  EXPECT_TRUE(after({"sweep", "labelled.yaml"}).contains("outputs.npy"));
  EXPECT_FALSE(after(sweep_).contains("outputs.npy"));
}

TEST_F(ReusedOut, ClearsTheDemosTraceButNotOneThatTheUserNamed) {
  for (int time = 0; time < 2; ++time) {
    report_of({"demo", "--count", "1"});
    EXPECT_TRUE(exists(here_ / "out/lenet5.vcd") && exists(here_ / "out/lenet5.gtkw"));
  }
  after(run_matrix_ + Words{"--vcd", "out/mine.vcd"});
  EXPECT_THAT(after(run_matrix_), ElementsAre("mine.gtkw", "mine.vcd", "outputs.npy", "outputs.npz",
                                              "report.html", "report.json"));
}

TEST_F(ReusedOut, WithoutARecordLosesNothingAndSaysSo) {
  after(sweep_);
  ASSERT_TRUE(remove(here_ / "out/.bitfold-files"));
  EXPECT_TRUE(after(run_matrix_).contains("results.csv"));
  EXPECT_THAT(outcome_.err, HasSubstr("older results may remain"));
}

TEST_F(ReusedOut, EndsUpAsAFreshFolderDoes) {
  after(sweep_);
  remove_all(here_ / "out/sweep-state");
  after(run_matrix_);
  report_of(run_matrix_ + Words{"--effort", "0"}, "fresh");
  const Outcome difference = Process({"diff", "-r", "out", "fresh"}, here_.path()).wait();
  EXPECT_EQ(difference.status, 0) << difference.out;
}

}  // namespace
}  // namespace bitfold::test
