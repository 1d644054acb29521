#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "bitfold/spec/config.hpp"

namespace bitfold {

/// The ports of a router. kLocal leads to its cluster.
enum Side : uint8_t { kNorth, kEast, kSouth, kWest, kLocal, kSides };

inline constexpr std::array<std::string_view, kSides> kSideNames{"north", "east", "south", "west",
                                                                 "local"};

constexpr Side opposite(Side side) {
  return static_cast<Side>((side + 2) % 4);
}

/// What sends and receives packets: a cluster by its number, or the off-chip port.
using Endpoint = uint32_t;
inline constexpr Endpoint kPort = UINT32_MAX;

/// Where the routers of a mesh are. They are numbered along the first row, back along the second,
/// and so on, so that consecutive numbers are neighbours. Cluster n sits at router n, and the
/// off-chip port west of router 0.
class MeshGrid {
 public:
  /// For an image that uses `used_pes`. The chip has `chip.pe_budget` or `chip.pes`, if more.
  MeshGrid(const Config& config, uint32_t used_pes);

  uint32_t pes() const { return pes_; }
  uint32_t clusters() const { return clusters_; }
  uint32_t columns() const { return columns_; }
  uint32_t rows() const { return (clusters_ + columns_ - 1) / columns_; }
  uint32_t routers() const { return rows() * columns_; }
  uint32_t cluster_of(uint32_t pe) const { return pe / cluster_pes_; }

  uint32_t row_of(uint32_t router) const { return router / columns_; }
  uint32_t column_of(uint32_t router) const {
    return row_of(router) % 2 == 0 ? router % columns_ : columns_ - 1 - router % columns_;
  }
  std::optional<uint32_t> neighbour(uint32_t router, Side side) const;

  static uint32_t router_of(Endpoint endpoint) { return endpoint == kPort ? 0 : endpoint; }

  /// Packets go along the row first and then along the column, so none can wait in a circle.
  Side side_towards(uint32_t router, Endpoint target) const;

  /// Links between routers on that way.
  uint32_t hops(Endpoint from, Endpoint to) const;

 private:
  uint32_t pes_;
  uint32_t cluster_pes_;
  uint32_t clusters_;
  uint32_t columns_;
};

/// The cycles for which a message occupies each link of its way: every packet has one for its
/// header.
uint64_t link_cycles(uint64_t bytes, const MeshSettings& mesh);

}  // namespace bitfold
