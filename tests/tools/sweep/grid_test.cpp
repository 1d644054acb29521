#include "tests/tools/sweep/sweep_bench.hpp"
#include "tools/report/report.hpp"
#include "tools/sweep/figures.hpp"
#include "tools/sweep/spec.hpp"

namespace bitfold::test {
namespace {

using namespace std::string_literals;
using GridTest = SweepBench;

TEST_F(GridTest, EachRowIsWhatRunReportsThoughImagesAndSimulationsAreShared) {
  const Outcome outcome = sweep(kLenet +
                                    "count: 3\nset: {effort: 10}\n"
                                    "grid:\n  arch: [paper, sre]\n  adc: {bits: [2, 6]}\n"
                                    "  adc.scaling: [doubling, flat]\n"s,
                                {"--sparsity", "0.7", "--seed", "5"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("8 of 8 points to run; compilations: 2"));
  EXPECT_THAT(column("adc.bits"), ElementsAre("2", "2", "6", "6", "2", "2", "6", "6"));
  const std::string data = "/usr/share/datasets/fashion-mnist/t10k-";
  for (const int number : {1, 3, 6}) {
    const CsvRow row = rows().at(number);
    run_bitfold(
        {"run", "lenet5.onnx", "--input=" + data + "images-idx3-ubyte.gz",
         "--labels=" + data + "labels-idx1-ubyte.gz", "--count=3", "--effort=10", "--sparsity=0.7",
         "--seed=5", "--arch=" + row.at("arch"), "--set=adc.bits=" + row.at("adc.bits"),
         "--set=adc.scaling=" + row.at("adc.scaling"), "--out=single"},
        folder_);
    const Json report = Json::parse(read_text(folder_ / "single/report.json"));
    for (const char* name : {"ou_count", "ccq", "crossbars", "index_bits"})
      EXPECT_EQ(row.at(name), report["mapping"][name].dump()) << name;
    for (const char* name : {"cycles", "energy_pj", "mismatches", "top1"})
      EXPECT_EQ(row.at(name), report["run"][name].dump()) << name;
    EXPECT_EQ(row.at("area_um2"), report["area"]["total_um2"].dump());
    const std::set<std::string> empty{"error", "sampled_tiles", "ou_count_error", "energy_error",
                                      "bottleneck"};
    for (const auto& [name, cell] : row) EXPECT_EQ(cell.empty(), empty.contains(name)) << name;
  }
}

TEST_F(GridTest, PointsShareNoImageIfTheObjectivePricesTheirDifference) {
  const std::string common = kMatrix + "arch: bitfold\nobjective: energy\n"s;
  const Outcome outcome = sweep(common +
                                "grid:\n  adc.bits: [3, 8]\n  technology: [paper, survey]\n"
                                "  output.ports: [2, 16]\n  bus.bytes_per_cycle: [8, 64]\n");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("16 of 16 points to run; compilations: 8"));
  const std::vector<std::string> energies = column("energy_pj");
  EXPECT_NE(column("stored_columns").at(0), column("stored_columns").at(8));
  ASSERT_EQ(sweep(common + "adc.bits: 8\noutput.ports: 2\ngrid: {technology: [survey]}").status, 0);
  EXPECT_EQ(column("energy_pj").at(0), energies.at(13));
}

TEST_F(GridTest, PointsWithOtherAnalogTimesHaveTheirOwnCycles) {
  const Outcome outcome =
      sweep(kLenet + "count: 1\nset: {mapper: dense}\ngrid:\n  timing.read_ns: [0.1, 0.2, 5]\n"s);
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const std::vector<std::string> cycles = column("cycles");
  EXPECT_EQ(cycles.at(0), cycles.at(1));
  EXPECT_GT(std::stod(cycles.at(2)), 5 * std::stod(cycles.at(0)));
}

TEST_F(GridTest, BadPointsAreRecordedAndTheRestGoOn) {
  const Outcome outcome =
      sweep(kMatrix +
            "placement: spread\nweights.encoding: split\n"
            "grid:\n  ou.height: [7, 500]\n  chip.pes: [1, 2]\n  weights.bits: [8, 4]\n"s);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(column("status"), ElementsAre("failed", "failed", "ok", "failed", "invalid",
                                            "invalid", "invalid", "invalid"));
  EXPECT_THAT(rows()[0].at("error"), HasSubstr("needs 2 PEs, but chip.pes is 1"));
  EXPECT_THAT(rows()[3].at("error"), HasSubstr("does not fit weights.bits"));
  EXPECT_THAT(rows()[4].at("error"), HasSubstr("spec.yaml:6: ou.height (500) cannot be larger"));
  EXPECT_THAT(Process(command("out")).wait().err, HasSubstr("3 of 8 points to run"));
}

TEST_F(GridTest, NetworksHaveTheirOwnInputsAndTheirNamesStayText) {
  write_matrix("v.npy", 9, 5, 3);
  write_matrix("y.npy", 6, 9, 4);
  EXPECT_EQ(sweep("input: x.npy\nmapper: dense\nlevel: cycle\n"
                  "networks:\n  '=1+1': {model: v.npy, input: y.npy, count: 5}\n"
                  "grid:\n  model: [w.npy, '=1+1', absent.npy]\n")
                .status,
            1);
  EXPECT_THAT(column("model"), ElementsAre("w.npy", "'=1+1", "absent.npy"));
  EXPECT_THAT(column("samples"), ElementsAre("4", "5", ""));
  EXPECT_THAT(column("ou_count"), ElementsAre("120", "16", ""));
  EXPECT_THAT(column("destinations"), ElementsAre("800", "80", ""));
  EXPECT_THAT(rows()[2].at("error"), HasSubstr("absent.npy: cannot read"));
}

TEST_F(GridTest, AFlagReplacesTheListOfItsKey) {
  sweep(kMatrix + "grid: {arch: [sre, hoon], sparsity: [0.10, 2e-1], inputs.skip_zeros: Yes}"s,
        {"--arch", "repim"});
  EXPECT_THAT(csv(), AllOf(HasSubstr("\nrepim,0.1,true,ok"), HasSubstr("\nrepim,0.2,true,ok")));
  EXPECT_EQ(rows().size(), 2);
}

TEST_F(GridTest, ABadSpecIsRefusedBeforeAnyWork) {
  const std::string ten = ": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"grid:\n  ou.hieght: [7]",
       "spec.yaml:4: unknown key 'ou.hieght'; the nearest is 'ou.height'"},
      {"gird:\n  seed: [1]", "spec.yaml:4: unknown key 'gird'; the nearest is 'grid'"},
      {"lables: y.npy", "spec.yaml:3: unknown key 'lables'; the nearest is 'labels'"},
      {"networks: {a: {inptu: x}}", "spec.yaml:3: unknown key 'inptu'; the nearest is 'input'"},
      {"", "'grid' is missing"},
      {"grid: [seed]", "spec.yaml:3: 'grid' must hold"},
      {"grid: {seed: []}", "spec.yaml:3: seed has an empty list"},
      {"grid:\n  sparsity: 0,5", "spec.yaml:4: sparsity"},
      {"count: 0\ngrid: {seed: 1}", "spec.yaml:3: count: 0 is out of range"},
      {"arch: papre\ngrid: {seed: 1}", "papre' is neither a file nor"},
      {"seed: 2\ngrid: {seed: 1}", "spec.yaml:3: 'seed' is also in the grid"},
      {"labels: absent.npy\ngrid: {seed: 1}", "absent.npy: cannot read"},
      {"calibrate: w.npy\ngrid: {seed: 1}", "w.npy"},
      {"grid:\n seed" + ten + " effort" + ten + " ou.width" + ten + " ou.height" + ten +
           " adc.bits" + ten + " ou.fanout" + ten,
       "spec.yaml:9: with ou.fanout, the grid has more than the limit of 100000 points"}};
  for (const auto& [text, message] : cases) {
    EXPECT_TRUE(is_refusal(sweep(kMatrix + text), {message})) << text;
    EXPECT_FALSE(exists(folder_ / "out"));
  }
  EXPECT_TRUE(is_refusal(sweep("model: w.npy\ngrid: {seed: 1}"), {"'input' is missing"}));
}

TEST(ShippedSweepsTest, EachOneReadsAndNamesRealArchitectures) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(source_dir() / "configs/sweeps")) {
    if (file.is_directory()) continue;
    ++count;
    for (const Setting& axis : sweep::read_spec(file, {}, "").grid) {
      if (axis.key != "arch") continue;
      for (const std::string& name : axis.values)
        EXPECT_EQ(resolve_config(architecture_settings(name, axis.folder)).name, Path(name).stem());
    }
  }
  EXPECT_GE(count, 5);
}

TEST(ShippedSweepsTest, TheManualNamesEveryColumn) {
  const std::string manual = read_text(source_dir() / "docs/sweeps.md");
  for (const std::string& name : sweep::figure_names()) {
    if (name.starts_with("energy_") || name.starts_with("area_")) continue;  // By component.
    EXPECT_THAT(manual, HasSubstr("`" + name + "`"));
  }
}

}  // namespace
}  // namespace bitfold::test
