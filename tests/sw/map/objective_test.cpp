#include <numeric>

#include "sw/map/encoding.hpp"
#include "sw/map/objective/plane_options.hpp"
#include "sw/map/objective/tiling.hpp"
#include "sw/map/packing.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test_support.hpp"
#include "tests/sw/map/map_support.hpp"

namespace bitfold::test {
namespace {

Tile whole_tile(size_t rows, size_t cols) {
  Tile tile{Indices(rows), Indices(cols)};
  std::iota(tile.rows.begin(), tile.rows.end(), 0);
  std::iota(tile.cols.begin(), tile.cols.end(), 0);
  return tile;
}

TEST(RowActivity, CountsTheSlicesThatAGroupRuns) {
  const std::vector<uint8_t> inputs{0, 0, 9, 1, 2, 9, 3, 0, 9, 0x80, 0x70, 9};
  Architecture arch;
  arch.skip_zeros = true;
  const auto shares = [&](const RowList& group) {
    return RowActivity(Indices{0, 1}, 3, {inputs, 4}, arch).shares(group);
  };
  EXPECT_THAT(shares({0, 1}).of_vectors, ElementsAre(0.25, 0, 0.5, 0, 0.25, 0, 0, 0, 0));
  EXPECT_EQ(shares({0, 1}).mean, 2);
  EXPECT_EQ(shares({1}).live(), 0.5);
  arch.dac_bits = 4;
  EXPECT_EQ(shares({0, 1}).mean, 0.75);
  arch.skip_zeros = false;
  EXPECT_EQ(shares({1}).mean, 2);
}

TEST(SignedDigits, HaveTheFewestOnes) {
  const WeightCode code = signed_digit_code(Architecture{});
  for (int weight = -128; weight < 128; ++weight) {
    const unsigned added = code[0].cells[static_cast<uint8_t>(weight)];
    const unsigned subtracted = code[1].cells[static_cast<uint8_t>(weight)];
    EXPECT_EQ(static_cast<int>(added - subtracted), weight);
    // The non-adjacent form of n has a digit wherever n and 3n differ.
    const unsigned magnitude = std::abs(weight);
    EXPECT_EQ(std::popcount(added) + std::popcount(subtracted),
              std::popcount(magnitude ^ 3 * magnitude));
  }
}

TEST(GroupPricer, IsExactForAGroupOfOneOu) {
  const Config config =
      load_config("bitfold", {"ou.width=16", "ou.fanout=4", "pe.datapath=banked"});
  check_property(100, [&] {
    const Plane plane = random_plane(20, pick(1, 16), 1, pick(10, 90), pick(0, 1000));
    const TileCosts costs(whole_tile(20, plane.cols), 20, {}, config);
    RowList rows;
    for (int row = pick(0, 5); row < 20 && rows.size() < 7; row += pick(1, 9)) rows.push_back(row);
    const Cost built = costs.of_plane(pack_groups(plane, {rows}, config.arch));
    const Cost estimate = GroupPricer(plane, costs, 4).shared(rows).cost;
    RC_ASSERT(estimate.energy_pj == built.energy_pj);
    RC_ASSERT(estimate.cycles == built.cycles);
  });
}

TEST(ChainCutter, FindsTheCheapestOfAllCuts) {
  constexpr int kRows = 9;
  check_property(50, [] {
    const uint64_t seed = pick(0, 1000);
    const PriceGroup price = [&](std::span<const uint16_t> rows) {
      Random random = Random::keyed({seed, rows[0], rows.size()});
      return GroupCost{{1.0 * random.below(50), 1.0 * random.below(50)}, 1};
    };
    const RowList chain = first_indices(kRows);
    double least = 1e9;
    for (unsigned ends = 1 << (kRows - 1); ends < 1 << kRows; ++ends) {
      double total = 0;
      for (int first = 0, height = 0; first < kRows; first += height) {
        height = std::countr_zero(ends >> first) + 1;
        total += height > 4 ? 1e9 : price(std::span(chain).subspan(first, height)).cost.at(2);
      }
      least = std::min(least, total);
    }
    const ChainCutter cutter(chain, 4, price);
    RC_ASSERT(cutter.cut(2, kRows).total.cost.at(2) == least);
    RC_ASSERT(cutter.cut(2, 3).groups.size() == 3U);
  });
}

TEST(Regroup, BringsTogetherRowsThatAreCheapTogether) {
  const PriceGroup mixed_parities = [](std::span<const uint16_t> rows) {
    const auto odd = std::ranges::count_if(rows, [](int row) { return row % 2 == 1; });
    return GroupCost{{1.0 + std::min(odd, std::ssize(rows) - odd)}, 1};
  };
  const RowGroups groups =
      regroup(in_groups_of(4, first_indices(16)), mixed_parities, {0, 4, 4, 2000}, Random(1));
  ASSERT_EQ(groups.size(), 4U);
  for (const RowList& rows : groups) EXPECT_EQ(mixed_parities(rows).cost.energy_pj, 1);
}

TEST(ChooseOptions, OnlyTheSlowestPlanePaysForSpeed) {
  const std::vector<PlaneOptions> planes{{{{1000, 900}}, {{1100, 500}}, {{3000, 400}}},
                                         {{{1000, 450}}, {{2000, 100}}}};
  const auto chosen = [&](const std::string& objective) {
    const Config config = load_config("paper", {"objective=" + objective, "power.controller_mw=0"});
    return choose_options(planes, TileCosts(whole_tile(1, 1), 1, {}, config)).options;
  };
  EXPECT_THAT(chosen("energy"), ElementsAre(0, 0));
  EXPECT_THAT(chosen("edp"), ElementsAre(1, 0));
  EXPECT_THAT(chosen("time"), ElementsAre(2, 1));
}

TEST(ChooseTiles, CutsEvenlyWhereAShortTileWouldWaitForItsMerge) {
  const WeightMatrix weights = random_weights(133, 128, 8, 100, 0, 1);
  const auto heights = [&](const std::string& objective) {
    const Config config = load_config(
        "dense", {"objective=" + objective, "pe.datapath=banked", "ou.width=32", "output.ports=8"});
    const std::vector<Tile> tiles = choose_tiles(weights, {}, config);
    return std::vector{tiles.at(0).rows.size(), tiles.at(1).rows.size()};
  };
  EXPECT_THAT(heights("energy"), ElementsAre(126, 7));
  EXPECT_THAT(heights("time"), ElementsAre(70, 63));
}

}  // namespace
}  // namespace bitfold::test
