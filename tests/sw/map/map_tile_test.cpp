#include "bitfold/sw/map/map_tile.hpp"

#include "bitfold/sw/map/mapper.hpp"
#include "map_support.hpp"
#include "support/property.hpp"
#include "support/test_support.hpp"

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
  config.compiler.encoding = static_cast<Encoding>(pick(0, 2));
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
    for (const Mapper& mapper : mappers()) {
      config.compiler.mapper = mapper.name;
      RC_ASSERT(fault_in_mapping(weights, config) == "");
    }
  });
}

}  // namespace
}  // namespace bitfold::test
