#include "sw/map/map_tile.hpp"

#include <hwy/targets.h>
#include <tbb/task_arena.h>

#include "sw/map/mapper.hpp"
#include "tests/support/property.hpp"
#include "tests/support/test_support.hpp"
#include "tests/sw/map/map_support.hpp"

namespace bitfold::test {
namespace {

Config any_mapping_config() {
  Config config;
  Architecture& arch = config.arch;
  arch.crossbar_rows = pick(1, 40);
  arch.crossbar_cols = pick(1, 40);
  arch.ou_height = pick(1, std::min(arch.crossbar_rows, pick(0, 1) ? 8 : 40));
  arch.ou_width = pick(1, std::min(arch.crossbar_cols, pick(0, 1) ? 8 : 40));
  arch.fanout = pick(1, pick(0, 1) ? 3 : 50);
  arch.weight_bits = pick(2, 8);
  arch.cell_bits = pick(0, 1) ? 1 : pick(1, arch.weight_bits);
  config.compiler.encoding = static_cast<Encoding>(pick(0, 3));
  config.compiler.effort = pick(0, 100);
  config.seed = pick(0, 1000);
  return config;
}

TEST(MapTile, EveryMapperAddsUpToTheMatrixOnAnyArchitecture) {
  check_property(300, [] {
    Config config = any_mapping_config();
    const int groups = pick(0, 2) ? 1 : pick(2, 6);
    WeightMatrix weights =
        random_weights(pick(1, 50 / groups), groups * pick(1, 50 / groups), config.arch.weight_bits,
                       1 << pick(0, 8), pick(0, 100), pick(0, 1000));
    weights.groups = groups;
    for (const std::string& mapper : mapper_names()) {
      config.compiler.mapper = mapper;
      RC_ASSERT(fault_in_mapping(weights, config) == "");
    }
  });
}

TEST(MapTile, EveryObjectiveAddsUpToTheMatrixOnAnyArchitecture) {
  const Technology technologies[] = {load_config("paper").technology,
                                     load_config("paper", {"technology=survey"}).technology};
  check_property(300, [&] {
    Config config = any_mapping_config();
    config.technology = technologies[pick(0, 1)];
    config.compiler.objective = static_cast<Objective>(pick(1, 3));
    config.compiler.effort /= 4;
    const std::vector<std::string> mappers = mapper_names();
    config.compiler.mapper = pick(0, 1) ? "search" : mappers[pick(0, mappers.size() - 1)];
    config.arch.index_tables = config.compiler.mapper != "dense" || pick(0, 1);
    config.arch.datapath = static_cast<Datapath>(pick(0, 1));
    config.arch.input_loop = static_cast<InputLoop>(pick(0, 1));
    config.arch.skip_zeros = pick(0, 2) > 0;
    const int groups = pick(0, 2) ? 1 : pick(2, 6);
    WeightMatrix weights =
        random_weights(pick(1, 50 / groups), groups * pick(1, 50 / groups), config.arch.weight_bits,
                       1 << pick(0, 8), pick(0, 100), pick(0, 1000));
    weights.groups = groups;
    const size_t vectors = pick(0, 70);
    const std::vector<uint8_t> inputs =
        random_inputs(vectors * weights.rows(), pick(0, 3) ? pick(0, 100) : 100, pick(0, 1000));
    RC_ASSERT(fault_in_mapping(weights, config, {inputs, vectors, pick(0, 1) == 1}) == "");
  });
}

TEST(MapTile, AnObjectiveNeedsATechnology) {
  Config config;
  config.compiler.objective = Objective::kEnergy;
  EXPECT_THAT(input_error_of([&] {
                map_tile({{0}, {0}}, {1, 1, 1, {8}}, config);
              }),
              HasSubstr("no technology"));
}

TEST(MapTile, EveryMapperAddsUpOnEveryPreset) {
  const WeightMatrix weights = random_weights(129, 131, 8, 140, 40, 1);
  for (const std::string& preset : preset_names()) {
    for (const std::string& mapper : mapper_names()) {
      const Config config =
          load_config(preset, {"mapper=" + std::string(mapper), "effort=20", "index_tables=auto"});
      EXPECT_EQ(fault_in_mapping(weights, config), "") << preset << " " << mapper;
    }
  }
}

TEST(MapTile, TheLargestCrossbarsAddUp) {
  for (const std::string height : {"7", "300"}) {
    for (const std::string& mapper : mapper_names()) {
      const Config config =
          load_config("paper", {"crossbar.rows=1024", "crossbar.cols=1024", "ou.height=" + height,
                                "ou.fanout=300", "weights.bits=2", "mapper=" + std::string(mapper),
                                "effort=5"});
      EXPECT_EQ(fault_in_mapping(random_weights(1024, 9, 2, 1, 50, 1), config), "") << mapper;
      EXPECT_EQ(fault_in_mapping(random_weights(9, 1024, 2, 1, 50, 1), config), "") << mapper;
    }
  }
}

TEST(MapTile, OnlyDenseStoresAZeroTile) {
  const WeightMatrix zeros = random_weights(126, 128, 8, 0, 100, 1);
  for (const std::string& mapper : mapper_names()) {
    const MappingSize size =
        size_of_mapping(zeros, load_config("paper", {"mapper=" + std::string(mapper)}));
    EXPECT_EQ(size.ous, mapper == "dense" ? 8 * 18 * 16 : 0) << mapper;
    EXPECT_EQ(size.segments, mapper == "dense" ? 1 : 0) << mapper;
  }
}

TEST(MapTile, RefusesAWeightBeyondItsBits) {
  const WeightMatrix weights{1, 1, 1, {8}};
  EXPECT_THROW(map_tile({{0}, {0}}, weights, load_config("paper", {"weights.bits=4"})),
               std::logic_error);
}

TEST(Mappers, AreNamedInErrors) {
  EXPECT_THAT(input_error_of([] { find_mapper("magic"); }), HasSubstr("'magic'"));
}

TEST(Presets, NameTheirMappersAndCannotClip) {
  const std::pair<std::string, std::string> expected[] = {
      {"paper", "search"}, {"bitfold", "search"}, {"sre", "sre"},
      {"hoon", "hoon"},    {"repim", "repim"},    {"isaac", "dense"}};
  for (const auto& entry : expected) {
    const Config config = load_config(entry.first);
    EXPECT_EQ(config.compiler.mapper, entry.second);
    EXPECT_FALSE(config.arch.adc_can_clip()) << entry.first;
  }
}

std::vector<std::vector<Ou>> planes_of_one_tile(const std::string& preset,
                                                const std::vector<std::string>& settings) {
  const Config config = load_config(preset, settings);
  const WeightMatrix weights = random_weights(70, 100, 8, 9, 30, 1);
  std::vector<std::vector<Ou>> planes;
  const std::vector<uint8_t> inputs = random_inputs(100 * 70, 60, 1);
  for (const Segment& segment :
       map_tile(cut_into_tiles(weights, config).at(0), weights, config, {inputs, 100})) {
    planes.insert(planes.end(), segment.planes.begin(), segment.planes.end());
  }
  return planes;
}

TEST(MapTile, DependsOnTheSeedButNotOnThreads) {
  const auto expected = planes_of_one_tile("bitfold", {});
  tbb::task_arena(1).execute([&] { EXPECT_TRUE(planes_of_one_tile("bitfold", {}) == expected); });
  EXPECT_FALSE(planes_of_one_tile("bitfold", {"seed=1"}) == expected);
}

TEST(MapTile, EveryInstructionSetGivesTheSameOus) {
  const auto map_all = [] {
    return std::vector{planes_of_one_tile("paper", {}),
                       planes_of_one_tile("bitfold", {}),
                       planes_of_one_tile("paper", {"ou.fanout=3"}),
                       planes_of_one_tile("balanced", {}),
                       planes_of_one_tile("paper", {"mapper=paper"}),
                       planes_of_one_tile("sre", {"mapper=paper"})};
  };
  const auto expected = map_all();
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  ASSERT_TRUE(targets.back() == HWY_SCALAR || targets.back() == HWY_EMU128);
  for (const int64_t target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_TRUE(map_all() == expected) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace bitfold::test
