#include "tools/sweep/sampling.hpp"

#include <cmath>

#include "common/random.hpp"
#include "tests/tools/sweep/sweep_bench.hpp"

namespace bitfold::test {
namespace {

using namespace std::string_literals;
using TileSampleTest = SweepBench;

TEST(SamplingTest, EstimatesCentreOnTheTotalAndScatterAsTheySay) {
  constexpr int kTrials = 400;
  double bias = 0;
  double squares = 0;
  double claimed = 0;
  Random random(1);
  for (int trial = 0; trial < kTrials; ++trial) {
    std::vector<double> sizes;
    std::vector<double> values;
    double total = 0;
    for (int unit = 0; unit < 500; ++unit) {
      sizes.push_back(unit == 9 ? 900 : 1 + 9 * random.unit());
      total += values.emplace_back(sizes.back() * (1 + random.unit()));
    }
    const std::vector<sweep::Draw> draws = sweep::draw_by_size(sizes, 40, random.unit());
    ASSERT_EQ(draws.size(), 40);
    std::vector<double> measured(draws.size());
    for (size_t i = 0; i < draws.size(); ++i) measured[i] = values[draws[i].unit];
    const sweep::Estimate estimate = sweep::estimate_total(draws, measured, sizes);
    bias += (estimate.total / total - 1) / kTrials;
    squares += std::pow(estimate.total - total, 2);
    claimed += std::pow(estimate.standard_error, 2);
  }
  EXPECT_NEAR(bias, 0, 0.004);
  EXPECT_NEAR(std::sqrt(claimed / squares), 1, 0.12);
}

TEST_F(TileSampleTest, AllTilesGiveTheFullRunAndAFewComeClose) {
  ASSERT_EQ(sweep(kLenet + "count: 1\neffort: 10\nsparsity: 0.5\n"
                           "crossbar: {rows: 32, cols: 32}\n"
                           "networks:\n  full: {level: tlm}\n  all: {tiles: 1000}\n"
                           "  few: {tiles: 24}\n"
                           "grid: {arch: [bitfold, repim]}\n"s)
                .status,
            0);
  const std::vector<CsvRow> table = rows();
  for (int arch = 0; arch < 2; ++arch) {
    const CsvRow& full = table[arch];
    const CsvRow& all = table[2 + arch];
    const CsvRow& few = table[4 + arch];
    for (const char* name : {"ou_count", "dense_ou_count", "ccq", "index_bits", "destinations",
                             "zero_bit_ratio", "energy_pj", "energy_index_pj", "performance"}) {
      EXPECT_NEAR(std::stod(all.at(name)) / std::stod(full.at(name)), 1, 1e-12) << name;
    }
    EXPECT_EQ(all.at("energy_error"), "0.0");
    EXPECT_EQ(few.at("sampled_tiles"), "24");
    for (const auto& [name, error] :
         {std::pair{"ou_count", "ou_count_error"}, std::pair{"energy_pj", "energy_error"}}) {
      EXPECT_LT(std::stod(few.at(error)), 0.1);
      EXPECT_NEAR(std::stod(few.at(name)) / std::stod(full.at(name)), 1,
                  4 * std::stod(few.at(error)));
    }
  }
}

TEST_F(TileSampleTest, EachTechnologyGetsItsOwnMappingUnderAnObjective) {
  ASSERT_EQ(sweep("model: w.npy\ntiles: 8\narch: bitfold\nobjective: energy\n"
                  "grid: {power.adc_mw: [0.01, 100]}")
                .status,
            0);
  const std::vector<std::string> columns = column("stored_columns");
  EXPECT_GT(std::stoi(columns.at(0)), std::stoi(columns.at(1)));
}

TEST_F(TileSampleTest, RefusesWhatDependsOnTheInputs) {
  EXPECT_EQ(sweep("model: w.npy\ntiles: 8\ngrid: {inputs.skip_zeros: [false, true]}").status, 1);
  EXPECT_THAT(column("error"), ElementsAre("", HasSubstr("cannot show inputs.skip_zeros")));
}

}  // namespace
}  // namespace bitfold::test
