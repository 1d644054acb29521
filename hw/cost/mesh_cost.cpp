#include "hw/cost/mesh_cost.hpp"

#include <cmath>
#include <numeric>

#include "hw/cost/prices.hpp"

namespace bitfold {

Breakdown mesh_area_um2(const ChipContent& chip, const Config& config) {
  using T = Technology;
  const Prices price(config);
  const MeshSettings& mesh = config.mesh;
  const MeshGrid grid(config, chip.pes);
  const double clusters = grid.clusters();
  const Amount router =
      price[&T::router_byte_um2] * mesh.link_bytes_per_cycle +
      price[&T::buffer_byte_um2] * (double{kSides} * mesh.router_packets * mesh.packet_bytes);
  return {
      share_of("routers", router * grid.routers()),
      share_of("memory", price[&T::buffer_byte_um2] * static_cast<double>(chip.memory_bytes)),
      share_of("vector_units", price[&T::host_lane_um2] * (clusters * mesh.vector_lanes)),
      share_of("gather", price[&T::bus_byte_um2] * (clusters * mesh.gather_bytes_per_cycle)),
      share_of("bus", price[&T::bus_byte_um2] * config.arch.bus_bytes_per_cycle *
                          static_cast<double>(chip.pes)),
      share_of("port", price[&T::router_byte_um2] * mesh.port_bytes_per_cycle),
  };
}

Breakdown mesh_energy_pj(const MeshActivity& activity, const ChipContent& chip,
                         const Config& config) {
  using T = Technology;
  const Prices price(config);
  const MeshGrid grid(config, chip.pes);
  double operations = 0;
  double bus_bytes = 0;
  double sram_bytes = 0;
  for (const ClusterActivity& cluster : activity.clusters) {
    operations += static_cast<double>(cluster.vector_operations);
    bus_bytes += static_cast<double>(cluster.bus_bytes);
    sram_bytes += static_cast<double>(cluster.sram_bytes);
  }
  // A cycle on a link costs its whole width, also for a header or a last few bytes.
  const double width = config.mesh.link_bytes_per_cycle;
  double routed_bytes = 0;
  double link_bytes = 0;
  for (const RouterActivity& router : activity.routers) {
    routed_bytes += width * std::accumulate(router.begin(), router.end(), 0.0);
    link_bytes += width * std::accumulate(router.begin(), router.begin() + kLocal, 0.0);
  }
  // A link is as long as the side of a cluster.
  const double link_mm = std::sqrt(chip_area_um2(chip, config) / grid.clusters()) / 1e3;
  // A table without a figure for SRAM has it in that of the bus.
  const Amount sram_pj =
      config.technology.sram_byte_pj > 0
          ? price.sram_byte_pj(static_cast<double>(chip.memory_bytes) / grid.clusters())
          : price[&T::bus_byte_pj];
  return {
      share_of("host", price[&T::host_op_pj] * operations),
      share_of("bus", price[&T::bus_byte_pj] * bus_bytes),
      share_of("memory", sram_pj * sram_bytes +
                             price.sram_byte_pj(pe_buffer_bytes(config.arch)) * (2 * bus_bytes)),
      share_of("routers", price[&T::router_byte_pj] * routed_bytes),
      share_of("links", price[&T::link_byte_mm_pj] * (link_bytes * link_mm)),
      share_of("port", price[&T::offchip_byte_pj] * static_cast<double>(activity.port.bytes)),
  };
}

}  // namespace bitfold
