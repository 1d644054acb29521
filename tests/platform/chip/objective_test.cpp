#include <gtest/gtest.h>

#include "common/random.hpp"
#include "hw/cost/cost_model.hpp"
#include "hw/spec/plane_coding.hpp"
#include "sw/emit/compile.hpp"
#include "sw/map/objective/estimate.hpp"
#include "tests/platform/chip/chip_harness.hpp"

namespace bitfold::test {
namespace {

using Assignments = std::vector<std::string>;

const std::vector<Assignments> kHardware{
    {},
    {"inputs.skip_zeros=true"},
    {"inputs.skip_zeros=true", "inputs.loop=inner", "ou.fanout=32"},
    {"inputs.skip_zeros=true", "pe.datapath=banked", "ou.fanout=32", "weights.encoding=auto"},
    {"pe.datapath=banked", "ou.fanout=8", "dac.bits=2", "adc.bits=5", "adc.count=2"}};

Config config_with(Assignments settings, const Assignments& more) {
  settings.insert(settings.end(), more.begin(), more.end());
  return load_config("paper", settings);
}

/// Row r is active, or not, together with all rows of the same r % 5.
Product product_with_five_kinds_of_row() {
  constexpr size_t kRows = 70;
  Product product = random_product(Architecture{}, kRows, 40, 64, false, 20);
  for (size_t i = 0; i < product.inputs.size(); ++i) {
    if (Random::keyed({i / kRows, i % 5}).below(2) == 0) product.inputs[i] = 0;
  }
  return product;
}

InputVectors vectors_of(const Product& product) {
  return {product.inputs, product.vectors(), product.signed_inputs};
}

Image image_for(const Product& product, const Config& config, const InputVectors& typical) {
  return build_image({{"w", "Gemm", product.weights}}, config, "w", 1, {&typical, 1});
}

Cost simulated(const Image& image, const Product& product) {
  const ChipResult result = run_on_chip(image, product, model::Level::kTlm);
  EXPECT_EQ(result.sums, product.exact());
  const Counters& counters = result.activity.counters;
  return Cost{total_of(energy_pj(counters, 0, image.config)), 1.0 * counters.busy_cycles} *
         (1.0 / product.vectors());
}

Cost cost_under(const Config& config, const Product& product) {
  return simulated(image_for(product, config, vectors_of(product)), product);
}

Cost foretold(const Image& image, const Product& product) {
  const Tile& tile = image.layers[0].tiles.at(0);
  const TileCosts costs(tile, product.weights.rows(), vectors_of(product), image.config);
  Cost total;
  for (const SegmentImage& segment : image.layers[0].segments) {
    std::vector<Cost> planes;
    for (const PlaneImage& plane : segment.planes) {
      planes.push_back(costs.of_plane(
          decode_plane(plane, image.config.arch, tile.rows.size(), tile.cols.size()).value()));
    }
    total += costs.of_segment(planes);
  }
  return total;
}

TEST(Objective, ForetellsWhatTheChipCounts) {
  const Product product = product_with_five_kinds_of_row();
  for (const Assignments& hardware : kHardware) {
    for (const std::string technology : {"technology=paper", "technology=survey"}) {
      SCOPED_TRACE(testing::PrintToString(hardware) + technology);
      const Config config = config_with(hardware, {technology, "objective=edp"});
      const Image image = image_for(product, config, vectors_of(product));
      const Cost counted = simulated(image, product);
      const Cost cost = foretold(image, product);
      EXPECT_NEAR(cost.energy_pj / counted.energy_pj, 1, config.arch.banked() ? 0.02 : 0.002);
      EXPECT_NEAR(cost.cycles / counted.cycles, 1, config.arch.skip_zeros ? 0.12 : 0.04);
      const Cost rough = estimate_layer_cost(product.weights, vectors_of(product), config);
      EXPECT_NEAR(rough.energy_pj / counted.energy_pj, 1, 0.25);
    }
  }
}

TEST(Objective, EachIsTheBestAtWhatItNames) {
  const Product product = product_with_five_kinds_of_row();
  for (const Assignments& hardware : kHardware) {
    for (const std::string technology : {"technology=paper", "technology=survey"}) {
      SCOPED_TRACE(testing::PrintToString(hardware) + technology);
      const auto cost = [&](const std::string& setting) {
        return cost_under(config_with(hardware, {technology, setting}), product);
      };
      const Cost energy = cost("objective=energy");
      const Cost time = cost("objective=time");
      const Cost edp = cost("objective=edp");
      for (const char* other : {"objective=ous", "mapper=paper", "mapper=dense"}) {
        const Cost rival = cost(other);
        EXPECT_LE(energy.energy_pj, rival.energy_pj) << other;
        EXPECT_LE(time.cycles, rival.cycles) << other;
        EXPECT_LE(edp.value(Objective::kEdp), rival.value(Objective::kEdp)) << other;
      }
      EXPECT_LE(energy.energy_pj, time.energy_pj);
      EXPECT_LE(time.cycles, energy.cycles);
    }
  }
}

TEST(Objective, GroupsRowsThatAreActiveTogether) {
  const Product product = product_with_five_kinds_of_row();
  for (const std::string preset : {"paper", "dense"}) {
    const Config config =
        load_config(preset, {"objective=energy", "inputs.skip_zeros=true", "inputs.loop=inner"});
    const Cost blind = simulated(image_for(product, config, {}), product);
    EXPECT_LT(cost_under(config, product).energy_pj, 0.8 * blind.energy_pj) << preset;
  }
}

TEST(Objective, ForTimeALayersSegmentsGoToDifferentPes) {
  const Layer layer{"w", "Gemm", random_product(Architecture{}, 252, 64, 1, false).weights};
  const auto pes_of_first_layer = [&](const std::string& objective) {
    const Image image = build_image({layer, layer}, load_config("dense", {objective}), "w", 1);
    EXPECT_EQ(image.pe_count, 2U);
    return std::pair(image.layers[0].segments.at(0).pes[0], image.layers[0].segments.at(1).pes[0]);
  };
  EXPECT_EQ(pes_of_first_layer("objective=energy"), std::pair(0U, 0U));
  EXPECT_EQ(pes_of_first_layer("objective=time"), std::pair(0U, 1U));
}

TEST(Objective, LeavesATilePlainWhereIndicesCostMoreThanTheySave) {
  const Product product = random_product(Architecture{}, 14, 64, 1, false);
  const auto plane = [&](const Assignments& settings) {
    const Config config = config_with({"power.index_read_mw=20"}, settings);
    const PlaneImage lowest = image_for(product, config, {}).layers[0].segments.at(0).planes[0];
    return decode_plane(lowest, config.arch, 14, 64);
  };
  for (const std::string mapper : {"mapper=search", "mapper=paper"}) {
    EXPECT_TRUE(plane({mapper, "objective=energy"}) == plane({"mapper=dense"})) << mapper;
    EXPECT_FALSE(plane({mapper}) == plane({"mapper=dense"})) << mapper;
  }
}

}  // namespace
}  // namespace bitfold::test
