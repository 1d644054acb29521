#include "hw/spec/mesh_grid.hpp"

#include <algorithm>
#include <cmath>

#include "common/arithmetic.hpp"

namespace bitfold {

MeshGrid::MeshGrid(const Config& config, uint32_t used_pes)
    : pes_(
          std::max<uint32_t>(used_pes, std::max(config.arch.chip_pe_budget, config.arch.chip_pes))),
      cluster_pes_(config.mesh.cluster_pes),
      clusters_(std::max(1U, ceil_div(pes_, cluster_pes_))),
      columns_(config.mesh.columns > 0
                   ? std::min<uint32_t>(config.mesh.columns, clusters_)
                   : ceil_div(clusters_, static_cast<uint32_t>(std::sqrt(clusters_)))) {}

std::optional<uint32_t> MeshGrid::neighbour(uint32_t router, Side side) const {
  // Below zero they wrap, and are out of range.
  const uint32_t row = row_of(router) + (side == kSouth) - (side == kNorth);
  const uint32_t column = column_of(router) + (side == kEast) - (side == kWest);
  if (side == kLocal || row >= rows() || column >= columns_) return std::nullopt;
  return row * columns_ + (row % 2 == 0 ? column : columns_ - 1 - column);
}

Side MeshGrid::side_towards(uint32_t router, Endpoint target) const {
  const uint32_t last = router_of(target);
  if (router == last) return target == kPort ? kWest : kLocal;
  if (column_of(router) != column_of(last))
    return column_of(router) < column_of(last) ? kEast : kWest;
  return router < last ? kSouth : kNorth;
}

uint32_t MeshGrid::hops(Endpoint from, Endpoint to) const {
  const auto apart = [](uint32_t a, uint32_t b) { return a > b ? a - b : b - a; };
  return apart(row_of(router_of(from)), row_of(router_of(to))) +
         apart(column_of(router_of(from)), column_of(router_of(to)));
}

uint64_t link_cycles(uint64_t bytes, const MeshSettings& mesh) {
  const auto packet = [&](uint64_t size) { return 1 + ceil_div(size, mesh.link_bytes_per_cycle); };
  const uint64_t rest = bytes % mesh.packet_bytes;
  return bytes / mesh.packet_bytes * packet(mesh.packet_bytes) +
         (rest > 0 || bytes == 0 ? packet(rest) : 0);
}

}  // namespace bitfold
