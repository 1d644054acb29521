#include "tests/tools/cli/command_line.hpp"

namespace bitfold::test {
namespace {

// A small convolutional network with synthetic weights, as release 0.1.0 compiled and ran it.
TEST_F(CommandLine, AnImageOfFormatVersionOneStillRuns) {
  const Path fixture = source_dir() / "tests/fixtures/image-v1";
  for (const std::string level : {"tlm", "cycle"}) {
    const Json report =
        report_of({"run", fixture, "--input", fixture / "inputs.npy", "--level", level});
    EXPECT_EQ(report["run"]["mismatches"], 0);
    EXPECT_EQ(report["config"]["ou"]["fanout"], 32);
    const Tensor outputs = read_npy(here_ / "out/outputs.npy");
    const Tensor expected = read_npy(fixture / "outputs.npy");
    ASSERT_EQ(outputs.shape(), expected.shape());
    // The softmax goes through the C library's exp, whose last bit may change.
    for (size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(outputs.at(i), expected.at(i), 1e-6);

    const Json released = Json::parse(read_text(fixture / "report.json")).flatten();
    for (const auto& item : released.items())
      EXPECT_TRUE(report.contains(Json::json_pointer(item.key()))) << item.key();
  }
  EXPECT_EQ(bitfold({"inspect", fixture, "--all"}).status, 0);
}

// A small convolutional network with synthetic weights, on a small relative of preset `isaac`: no
// index tables, an offset, flipped columns, one ADC, 2-bit DACs and reads of several cycles.
TEST_F(CommandLine, AnImageOfFormatVersionTwoStillRuns) {
  const Path fixture = source_dir() / "tests/fixtures/image-v2";
  const Json stored = Json::parse(read_text(fixture / "report.json"))["run"];
  for (const std::string level : {"tlm", "cycle"}) {
    const Json run =
        report_of({"run", fixture, "--input", fixture / "inputs.npy", "--level", level})["run"];
    EXPECT_EQ(run["mismatches"], 0);
    EXPECT_EQ(run["cycles"], stored["cycles"]);
    EXPECT_EQ(read_text(here_ / "out/outputs.npy"), read_text(fixture / "outputs.npy"));
  }
  EXPECT_EQ(bitfold({"inspect", fixture, "--all"}).status, 0);
}

// Synthetic weights on preset `balanced`: a schedule for a mesh, two inputs and two outputs, a
// recurrent layer, a branch on the data, and one layer of 3 bits.
TEST_F(CommandLine, AnImageOfFormatVersionThreeStillRuns) {
  const Path fixture = source_dir() / "tests/fixtures/image-v3";
  const Json stored = Json::parse(read_text(fixture / "report.json"))["run"];
  for (const std::string level : {"tlm", "cycle"}) {
    const Json run =
        report_of({"run", fixture, "--input", fixture / "inputs.npz", "--level", level})["run"];
    EXPECT_EQ(run["mismatches"], 0);
    EXPECT_EQ(run["macs"], stored["macs"]);
    EXPECT_EQ(read_text(here_ / "out/outputs.npy"), read_text(fixture / "outputs.npy"));
  }
  EXPECT_EQ(bitfold({"inspect", fixture, "--all"}).status, 0);
}

TEST_F(CommandLine, AnImageOfFormatVersionOneKeepsItsCyclesUntilGivenATechnology) {
  const Path fixture = source_dir() / "tests/fixtures/image-v1";
  const Words run{"run", fixture, "--input", fixture / "inputs.npy", "--set", "adc.bits=12"};
  const Json released = Json::parse(read_text(fixture / "report.json"))["run"]["cycles"];
  EXPECT_EQ(report_of(run)["run"]["cycles"], released);
  EXPECT_GT(report_of(run + Words{"--set", "technology=paper"})["run"]["cycles"], released);
}

}  // namespace
}  // namespace bitfold::test
