#include "hw/cost/cost_model.hpp"
#include "sw/emit/mapping_size.hpp"
#include "sw/faults/map_around.hpp"
#include "tests/platform/chip/chip_harness.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold::test {
namespace {

int64_t absolute_error(const ChipResult& result, const Product& product) {
  const std::vector<int32_t> exact = product.exact();
  int64_t error = 0;
  for (size_t i = 0; i < exact.size(); ++i) error += std::abs(result.sums[i] - exact[i]);
  return error;
}

TEST(OffCurrents, CancelBetweenTheHalvesOfADenseSplit) {
  const Product product{{7, 1, 1, std::vector<int8_t>(7)}, std::vector<uint8_t>(7, 1)};
  for (const char* bits : {"weights.bits=8", "weights.bits=3"}) {
    const Config config = load_config("paper", {"mapper=dense", "weights.encoding=split", bits,
                                                "adc.bits=5", "devices.on_off_ratio=10"});
    EXPECT_THAT(run_at_both_levels(product, config).sums, ElementsAre(0));
  }
}

TEST(Compensation, MakesEveryEncodingExactAtARatioOfFourAndAHalf) {
  const Product product = random_product({}, 30, 20, 2, true, 20);
  for (const std::string encoding : {"twos", "split", "auto", "offset"}) {
    for (const std::vector<std::string>& design : std::vector<std::vector<std::string>>{
             {"mapper=search"},
             {"mapper=dense", "crossbar.flip_columns=true", "adc.bits=2"},
             {"mapper=paper", "crossbar.cell_bits=2", "dac.bits=2", "adc.bits=6"}}) {
      std::vector<std::string> settings = design;
      settings.push_back("weights.encoding=" + encoding);
      Config config = load_config("paper", settings);
      config.devices.on_off_ratio = 4.5;
      EXPECT_NE(run_on_chip(compile_product(product, config), product, model::Level::kTlm).sums,
                product.exact());
      config.devices.compensate = true;
      EXPECT_EQ(run_at_both_levels(product, config).sums, product.exact()) << encoding;
    }
  }
}

TEST(Compensation, AReferenceCellHasErrorsOfItsOwn) {
  const Scratch folder;
  folder.write("faults.csv", "pe,cu,row,column,stuck\n0,0,1,128,on\n");
  const Product product{{3, 2, 1, {1, 1, 1, 0, 1, 1}}, {1, 1, 1}};
  const Config config = load_config(
      "dense",
      {"devices.compensate=true", "devices.fault_map=" + (folder / "faults.csv").string()});
  EXPECT_THAT(run_at_both_levels(product, config).sums, ElementsAre(3 - 1, 2 - 1));
}

TEST(Compensation, CostsCellsAreaAndEnergy) {
  const Config plain = load_config("paper");
  const Config compensated = load_config("paper", {"devices.compensate=true"});
  const ChipContent chip{1, {CuContent{}}};
  EXPECT_EQ(programming_cost(chip, compensated).cells, 128 * 16);
  EXPECT_NEAR(total_of(area_um2(chip, compensated)) - total_of(area_um2(chip, plain)),
              8 * (128 * 16 * 0.001526 + 16 * 0.039 + 8 * 9.4), 1e-6);
  const Counters counters{.ou_activations = 1, .adc_conversions = 8};
  EXPECT_NEAR(
      total_of(energy_pj(counters, 0, compensated)) - total_of(energy_pj(counters, 0, plain)),
      8 * 0.2 / 1.2, 1e-9);
}

TEST(CellEnergy, FollowsTheConductancesThatAreRead) {
  // Plane 0 has one cell on and one off, and each of the others two that are off.
  const Product product{{2, 1, 1, {1, 0}}, {0b111, 0b1}, false};
  const Config config = load_config("dense", {"devices.on_us=225", "devices.on_off_ratio=4.5",
                                              "devices.read_volts=0.2", "devices.compensate=true"});
  const LayerActivity activity = run_at_both_levels(product, config).activity;
  const double microsiemens = 3 * 225 + 50 + 7 * 4 * 50 + 8 * 4 * 50;
  const Breakdown energy = energy_pj(activity.counters, 0, config, activity.cell_current);
  const double expected_pj = 0.2 * 0.2 * microsiemens * 1e-3 / 1.2;
  EXPECT_NEAR(std::ranges::find(energy, "crossbar", &Share::component)->amount, expected_pj,
              expected_pj * 0.002);
}

TEST(AdcRange, TradesClippingForCoarserCodes) {
  const auto sum_of = [](int ones, const std::string& range) {
    const Product product{{7, 1, 1, std::vector<int8_t>(7, 1)}, std::vector<uint8_t>(ones, 1)};
    Product padded = product;
    padded.inputs.resize(7);
    return run_at_both_levels(padded, load_config("paper", {"adc.bits=2", "adc.range=" + range}))
        .sums[0];
  };
  std::vector<int32_t> sums;
  for (int ones = 0; ones <= 7; ++ones) sums.push_back(sum_of(ones, "7"));
  EXPECT_THAT(sums, ElementsAre(0, 0, 2, 2, 5, 5, 7, 7));  // A code is 7 / 3 steps.
  EXPECT_EQ(sum_of(7, "auto"), 3);
  EXPECT_EQ(sum_of(7, "2"), 2);
}

TEST(Wires, FarSlotsLoseMoreThanNearOnes) {
  const Product product{
      {126, 128, 1, std::vector<int8_t>(126 * 128, 1)}, std::vector<uint8_t>(126, 1), false};
  const auto sums =
      run_at_both_levels(product, load_config("dense", {"devices.wire_ohms=2", "inputs.bits=2"}))
          .sums;
  EXPECT_LT(sums.front(), 126);
  EXPECT_LT(sums.back(), sums.front());
}

TEST(MapAround, MendsNearlyAllErrorsAndKeepsTheImageExact) {
  const Product product = random_product({}, 80, 60, 8, true, 30);
  for (const std::string variant :
       {"mapper=search", "mapper=dense", "ou.fanout=8", "direction=vertical",
        "crossbar.flip_columns=true", "devices.compensate=true", "chip.pe_budget=3"}) {
    SCOPED_TRACE(variant);
    Image image = compile_product(
        product, load_config("paper", {variant, "effort=20", "devices.stuck_on=0.005",
                                       "devices.stuck_off=0.005"}));
    const auto ous = [&] {
      return measure_mapping(image.layers[0], product.weights, image.config).ous;
    };
    const int64_t before = absolute_error(run_on_chip(image, product, model::Level::kTlm), product);
    const uint64_t ous_before = ous();
    map_around_faults(image, 1);
    EXPECT_LT(10 * absolute_error(run_on_chip(image, product, model::Level::kTlm), product),
              before);
    EXPECT_LE(ous(), ous_before * 1.05);
    image.config.devices = {};
    EXPECT_EQ(run_on_chip(image, product, model::Level::kTlm).sums, product.exact());
  }
}

}  // namespace
}  // namespace bitfold::test
