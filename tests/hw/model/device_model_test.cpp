#include "hw/model/device_model.hpp"

#include <cmath>

#include "bitfold/spec/config.hpp"
#include "hw/model/normal_values.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold::model {
namespace {

/// Four standard deviations of a count of independent events.
double binomial_margin(double trials, double share) {
  return 4 * std::sqrt(trials * share * (1 - share));
}

TEST(DeviceModel, NormalValuesHaveTheRightTails) {
  // The upper bits are the two-sided tail probability, so each quantile can be asked for.
  for (const double deviations : {0.1, 1.0, 2.0, 3.0, 3.2, 4.0, 6.0}) {
    const auto bits =
        static_cast<uint64_t>(std::erfc(deviations / std::sqrt(2)) * 0x1p64) & ~uint64_t{1};
    EXPECT_NEAR(normal_from(bits), deviations, 1e-3);
    EXPECT_NEAR(normal_from(bits | 1), -deviations, 1e-3);
  }
}

TEST(DeviceModel, StuckCellsComeAtTheirRates) {
  const Devices devices{.stuck_off = 0.03, .stuck_on = 0.01};
  constexpr double kCells = 1e6;
  const std::vector<StuckCell> stuck =
      draw_stuck_cells(devices, 0, 0, AddressMap::kCells, kCells, 1);
  const auto on = std::ranges::count(stuck, true, &StuckCell::on);
  EXPECT_NEAR(on, 0.01 * kCells, binomial_margin(kCells, 0.01));
  EXPECT_NEAR(stuck.size() - on, 0.03 * kCells, binomial_margin(kCells, 0.03));
  EXPECT_THAT(draw_stuck_cells(devices, 0, 0, AddressMap::kRowTable, kCells, 1),
              testing::IsEmpty());
}

TEST(DeviceModel, EachCuAndSeedHasFaultsOfItsOwn) {
  const auto first_fault = [](uint64_t seed, int cu) {
    return draw_stuck_cells({.stuck_on = 1e-4}, seed, cu, AddressMap::kCells, 1'000'000, 1)
        .at(0)
        .address;
  };
  EXPECT_EQ(first_fault(1, 0), first_fault(1, 0));
  EXPECT_NE(first_fault(1, 0), first_fault(1, 1));
  EXPECT_NE(first_fault(1, 0), first_fault(2, 0));
}

TEST(DeviceModel, AFiniteRatioLiftsEveryLevel) {
  const DeviceModel devices({.arch = {.cell_bits = 2}, .devices = {.on_off_ratio = 7}});
  EXPECT_EQ(devices.conductance(0, 0, 0), 0.5);
  EXPECT_EQ(devices.conductance(0, 0, 3), 7 * devices.conductance(0, 0, 0));
}

TEST(DeviceModel, VariationHasTheGivenDeviation) {
  const DeviceModel devices({.devices = {.variation = 0.1}});
  constexpr int kCells = 100'000;
  double sum = 0;
  double squares = 0;
  for (int cell = 0; cell < kCells; ++cell) {
    const double error = devices.conductance(0, cell, 1) - 1;
    sum += error;
    squares += error * error;
  }
  EXPECT_NEAR(sum / kCells, 0, 4 * 0.1 / std::sqrt(kCells));
  EXPECT_NEAR(std::sqrt(squares / kCells), 0.1, 4 * 0.1 / std::sqrt(2 * kCells));
  EXPECT_EQ(devices.conductance(0, 5, 0), 0);
}

struct Moments {
  double mean_us;
  double deviation_us;
};

/// Samples many cells of one level.
void expect_cells(const std::vector<std::string>& settings, int cell_bits, int level,
                  Moments expected) {
  Config config = load_config("paper", settings);
  config.arch.cell_bits = cell_bits;
  const DeviceModel devices({.arch = config.arch, .devices = config.devices});
  constexpr int kCells = 100'000;
  double sum = 0;
  double squares = 0;
  for (int cell = 0; cell < kCells; ++cell) {
    const double us = devices.conductance(0, cell, level) * step_us(config.arch, config.devices);
    sum += us;
    squares += us * us;
  }
  const double mean = sum / kCells;
  const double margin = 4 * expected.deviation_us / std::sqrt(kCells);
  EXPECT_NEAR(mean, expected.mean_us, margin) << level;
  EXPECT_NEAR(std::sqrt(squares / kCells - mean * mean), expected.deviation_us, margin) << level;
}

TEST(MeasuredDevices, MilosCellsFollowTheirFit) {
  for (int level = 0; level < 4; ++level) {
    const double target = 50 + level * 175.0 / 3;
    const double deviation = 4.782321 - 0.009107 * target;
    expect_cells({"devices.model=milo"}, 2, level, {target, deviation});
    const double day = std::log(86400);
    expect_cells({"devices.model=milo", "devices.age_s=86400"}, 2, level,
                 {target - 0.089 * day, std::hypot(deviation, 0.412 + 0.042 * day)});
  }
}

TEST(MeasuredDevices, WansCellsSpreadWithAge) {
  const std::vector<std::string> fresh{"devices.model=wan"};
  const std::vector<std::string> aged{"devices.model=wan", "devices.age_s=86400"};
  expect_cells(fresh, 1, 1, {40, 1.103});
  expect_cells(aged, 1, 1, {40, 2.651});
  expect_cells(fresh, 2, 1, {40.0 / 3, 2.292});
  expect_cells(aged, 2, 1, {40.0 / 3, 3.963});
  // Halfway to a day, in the logarithm.
  expect_cells({"devices.model=wan", "devices.age_s=293.94"}, 1, 1, {40, (1.103 + 2.651) / 2});
  // No cell conducts less than nothing, so half of those at 0 stay there.
  const auto cut_at_zero = [](double deviation) {
    return Moments{deviation / std::sqrt(2 * M_PI), deviation * std::sqrt(0.5 - 0.5 / M_PI)};
  };
  expect_cells(fresh, 1, 0, cut_at_zero(0.348));
  expect_cells(aged, 1, 0, cut_at_zero(0.701));
}

TEST(ReadNoise, HasNormalTailsAndNoMemoryFromVectorToVector) {
  const ReadNoise noise(1, 7);
  constexpr int kDraws = 1'000'000;
  std::array<int, 5> beyond{};
  double products = 0;
  for (int draw = 0, before = 0; draw < kDraws; ++draw) {
    const Current value = noise.at(draw / 50, 1000 + draw % 50, 3);
    for (int deviations = 1; deviations * kStep < std::abs(value) && deviations < 5; ++deviations)
      ++beyond[deviations];
    products += 1.0 * value * std::exchange(before, value) / kStep / kStep;
  }
  for (int deviations = 1; deviations < 5; ++deviations) {
    const double share = std::erfc(deviations / std::sqrt(2));
    EXPECT_NEAR(beyond[deviations], kDraws * share, binomial_margin(kDraws, share));
  }
  EXPECT_NEAR(products / kDraws, 0, 0.03);
}

TEST(Storage, StuckCellsIgnoreWritesEvenAcrossBytes) {
  Storage storage;
  storage.set_stuck_cells({{0, false}, {6, true}}, 3);
  EXPECT_EQ(storage.bits(0, 16), 0b1'1100'0000);
  storage.write(0, std::vector<uint8_t>{0b0011'1111});
  storage.write(1, std::vector<uint8_t>{0b10});
  EXPECT_EQ(storage.bits(0, 16), 0b11'1111'1000);
}

}  // namespace
}  // namespace bitfold::model
