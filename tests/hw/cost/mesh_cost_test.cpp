#include "hw/cost/mesh_cost.hpp"

#include <cmath>

#include "tests/support/test_support.hpp"

namespace bitfold::test {
namespace {

double part_called(const Breakdown& breakdown, std::string_view component) {
  return std::ranges::find(breakdown, component, &Share::component)->amount;
}

TEST(MeshCost, PricesEachPartAsTheManualSays) {
  // Five clusters need a grid of 3 x 2 routers.
  const Config config =
      load_config("paper", {"chip.topology=mesh", "mesh.cluster_pes=2",
                            "mesh.link_bytes_per_cycle=32", "mesh.packet_bytes=100"});
  const ChipContent chip{.pes = 10, .memory_bytes = 5000};
  const Breakdown area = system_area_um2(chip, config);
  EXPECT_DOUBLE_EQ(part_called(area, "routers"), 6 * (32 * 4688 + 5 * 2 * 100 * 1.266));
  EXPECT_DOUBLE_EQ(part_called(area, "memory"), 5000 * 1.266);
  EXPECT_DOUBLE_EQ(part_called(area, "vector_units"), 5 * 64 * 4032);

  MeshActivity activity{.port = {.bytes = 7},
                        .clusters = {{.vector_operations = 9, .sram_bytes = 11}}};
  activity.routers.push_back({});
  activity.routers[0][kEast] = 3;
  activity.routers[0][kLocal] = 1;
  const Breakdown energy = mesh_energy_pj(activity, chip, config);
  EXPECT_DOUBLE_EQ(part_called(energy, "routers"), 4 * 32 * 0.648);
  EXPECT_NEAR(part_called(energy, "links"),
              3 * 32 * 0.258 * std::sqrt(chip_area_um2(chip, config) / 5e6), 1e-9);
  EXPECT_DOUBLE_EQ(part_called(energy, "port"), 7 * 64);
  EXPECT_DOUBLE_EQ(part_called(energy, "host"), 9 * 0.5);
  EXPECT_DOUBLE_EQ(part_called(energy, "memory"), 11 * 0.639);
}

}  // namespace
}  // namespace bitfold::test
