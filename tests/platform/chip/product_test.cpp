#include <fmt/core.h>
#include <hwy/targets.h>

#include "common/arithmetic.hpp"
#include "tests/platform/chip/chip_harness.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test_support.hpp"

namespace bitfold::test {
namespace {

const std::vector<std::string> kMappers = mapper_names();

/// Any way of running a given crossbar.
void pick_run_settings(Config& config) {
  config.arch.direction = static_cast<Direction>(pick(0, 1));
  config.arch.input_loop = static_cast<InputLoop>(pick(0, 1));
  config.arch.skip_zeros = pick(0, 1) == 1;
  config.arch.output_ports = pick(0, 1) * pick(1, 20);
  config.arch.datapath = static_cast<Datapath>(pick(0, 1));
  config.arch.input_ports = pick(0, 1) * pick(1, 9);
  config.arch.pe_buffer_vectors = pick(1, 6);
  config.arch.bus_bytes_per_cycle = pick(1, 64);
  config.compiler.placement = static_cast<Placement>(pick(0, 1));
  config.compiler.effort = 20;
  config.arch.adc_count = pick(0, 1) * pick(1, config.arch.ou_width);
  config.timing.read_ns = pick(0, 1) * pick(0, 5);
  config.timing.adc_ns = pick(0, 1) * pick(0, 2);
}

Config pick_small_architecture() {
  Config config = load_config("paper");
  Architecture& arch = config.arch;
  arch.crossbar_rows = pick(1, 40);
  arch.crossbar_cols = pick(1, 40);
  arch.ou_height = pick(1, pick(0, 3) == 0 ? arch.crossbar_rows : std::min(9, arch.crossbar_rows));
  arch.ou_width = pick(1, pick(0, 3) == 0 ? arch.crossbar_cols : std::min(9, arch.crossbar_cols));
  arch.fanout = pick(1, 5);
  arch.weight_bits = pick(2, 8);
  arch.input_bits = pick(2, 8);
  arch.cell_bits = pick(0, 1) == 0 ? 1 : pick(1, arch.weight_bits);
  arch.dac_bits = pick(0, 1) == 0 ? 1 : pick(1, arch.input_bits);
  while (bits_for(arch.full_scale()) > 16) --arch.dac_bits;
  arch.flip_columns = pick(0, 2) == 0;
  arch.adc_bits = std::max(1, bits_for(arch.max_column_sum()));
  arch.index_tables = pick(0, 3) != 0;
  arch.pe_segments = pick(1, 8);
  config.compiler.mapper =
      arch.index_tables ? kMappers[pick(0, std::ssize(kMappers) - 1)] : "dense";
  config.compiler.encoding = static_cast<Encoding>(pick(0, 3));
  pick_run_settings(config);
  return config;
}

Product pick_product(const Architecture& arch, int most_rows, int most_cols) {
  const int rows = pick(1, most_rows);
  const int cols = pick(1, most_cols);
  const int vectors = pick(1, 6);
  const bool signed_inputs = pick(0, 1) == 1;
  const int zero_percent = pick(0, 1) * pick(0, 100);
  return random_product(arch, rows, cols, vectors, signed_inputs, zero_percent, pick(0, 1 << 20));
}

ChipResult assert_levels_agree(const Product& product, const Config& config) {
  const Image image = compile_product(product, config);
  ChipResult result = run_on_chip(image, product, model::Level::kTlm);
  RC_ASSERT(run_on_chip(image, product, model::Level::kCycle) == result);
  return result;
}

TEST(ProductProperty, IsExactOnAnyArchitecture) {
  check_property(250, [] {
    const Config config = pick_small_architecture();
    const Product product = pick_product(config.arch, 2 * config.arch.crossbar_rows + 1,
                                         2 * config.arch.crossbar_cols + 1);
    RC_ASSERT(assert_levels_agree(product, config).sums == product.exact());
  });
}

TEST(ProductProperty, IsExactForEveryPresetMapperAndEncoding) {
  for (const std::string& preset : preset_names()) {
    for (const std::string& mapper : kMappers) {
      for (const std::string encoding : {"twos", "split", "auto", "offset"}) {
        SCOPED_TRACE(fmt::format("{} {} {}", preset, mapper, encoding));
        check_property(1, [&] {
          Config config = load_config(preset, {"mapper=" + mapper, "weights.encoding=" + encoding,
                                               "index_tables=auto", "chip.topology=bus"});
          pick_run_settings(config);
          const Product product = pick_product(config.arch, 140, 40);
          RC_ASSERT(assert_levels_agree(product, config).sums == product.exact());
        });
      }
    }
  }
}

TEST(ProductProperty, LevelsAgreeUnderClippingAndDeviceErrors) {
  check_property(250, [] {
    Config config = pick_small_architecture();
    config.seed = pick(0, 1000);
    config.arch.adc_bits = pick(1, config.arch.adc_bits);
    Devices& devices = config.devices;
    for (double* share :
         {&devices.stuck_off, &devices.stuck_on, &devices.index_stuck_off, &devices.index_stuck_on,
          &devices.variation, &devices.read_noise, &devices.adc_offset}) {
      *share = pick(0, 3) == 3 ? pick(1, 50) / 100.0 : 0;
    }
    devices.on_off_ratio = pick(0, 3) == 3 ? pick(2, 50) : 0;
    devices.compensate = pick(0, 2) == 2;
    devices.wire_ohms = pick(0, 3) == 3 ? pick(1, 100) : 0;
    devices.read_volts = pick(0, 1) * 0.2;
    if (pick(0, 3) == 3) devices.errors = {{1, {pick(0, 10) / 1.0, 2}}};
    if (pick(0, 3) == 3) config.arch.adc_range = pick(1, config.arch.full_scale() + 2);
    const Product product = pick_product(config.arch, 50, 50);
    const ChipResult result = assert_levels_agree(product, config);

    // The other datapath reads the same cells at the same moments, so it makes the same errors.
    config.arch.datapath = config.arch.banked() ? Datapath::kDirect : Datapath::kBanked;
    RC_ASSERT(run_on_chip(compile_product(product, config), product, model::Level::kTlm).sums ==
              result.sums);
  });
}

// The `tlm` level works on blocks of 32 vectors.
TEST(ProductProperty, LevelsAgreeOnJobsOfManyVectors) {
  check_property(40, [] {
    Config config = pick_small_architecture();
    config.arch.pe_buffer_vectors = pick(30, 70);
    config.arch.skip_zeros = pick(0, 3) != 0;
    config.devices.read_noise = pick(0, 1) * 0.3;
    const Product product = random_product(config.arch, pick(1, 20), pick(1, 12), pick(30, 70),
                                           pick(0, 1) == 1, pick(0, 95), pick(0, 1 << 20));
    assert_levels_agree(product, config);
  });
}

TEST(ProductProperty, CopiesOfALayerShareItsVectors) {
  check_property(30, [] {
    Config config = pick_small_architecture();
    const Product product = pick_product(config.arch, 50, 50);
    config.arch.chip_pe_budget =
        static_cast<int>(compile_product(product, config).pe_count) * pick(1, 8);
    RC_ASSERT(assert_levels_agree(product, config).sums == product.exact());
  });
}

std::vector<std::pair<std::string, Product>> edge_cases(bool signed_inputs) {
  const auto filled = [&](int weight, int input) {
    Product product = random_product({}, 30, 20, 2, signed_inputs);
    std::ranges::fill(product.weights.values, weight);
    std::ranges::fill(product.inputs, input);
    return product;
  };
  Product equal_columns = random_product({}, 30, 20, 2, signed_inputs);
  for (size_t i = 0; i < equal_columns.weights.values.size(); ++i) {
    equal_columns.weights.values[i] = equal_columns.weights.values[i / 20 * 20];
  }
  Product grouped = random_product({}, 9, 20, 40, signed_inputs);
  grouped.weights.groups = 20;
  return {{"1 x 1", random_product({}, 1, 1, 2, signed_inputs)},
          {"127 rows", random_product({}, 127, 9, 2, signed_inputs)},
          {"129 rows", random_product({}, 129, 9, 2, signed_inputs)},
          {"129 columns", random_product({}, 8, 129, 2, signed_inputs)},
          {"all zero", filled(0, 0xFF)},
          {"all -128", filled(-128, 0x80)},
          {"all -1", filled(-1, 0xFF)},
          {"all columns equal", equal_columns},
          {"depthwise", grouped}};
}

TEST(Product, EdgeCasesAreExactForEveryMapper) {
  for (const bool signed_inputs : {false, true}) {
    for (const auto& [name, product] : edge_cases(signed_inputs)) {
      for (const std::string& mapper : kMappers) {
        for (const std::string direction : {"horizontal", "vertical"}) {
          const Config config =
              load_config("paper", {"mapper=" + mapper, "direction=" + direction, "effort=20"});
          EXPECT_EQ(run_at_both_levels(product, config).sums, product.exact())
              << name << " " << mapper << " " << direction;
        }
      }
    }
  }
}

TEST(Product, EdgeCasesAreExactOnEveryPreset) {
  for (const auto& [name, product] : edge_cases(true)) {
    for (const std::string& preset : preset_names()) {
      EXPECT_EQ(
          run_at_both_levels(product, load_config(preset, {"effort=20", "chip.topology=bus"})).sums,
          product.exact())
          << name << " " << preset;
    }
  }
}

TEST(Product, EveryInstructionSetGivesTheSame) {
  const Product product = random_product({}, 131, 150, 37, true);
  for (const char* setting : {"adc.bits=3", "adc.bits=2", "adc.range=10", "devices.read_noise=0.3",
                              "pe.datapath=banked"}) {
    const Image image = compile_product(
        product, load_config("paper", {setting, "effort=20", "inputs.skip_zeros=true"}));
    const ChipResult best = run_on_chip(image, product, model::Level::kTlm);
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_EQ(run_on_chip(image, product, model::Level::kTlm), best) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

}  // namespace
}  // namespace bitfold::test
