#pragma once

#include <cstdint>

namespace bitfold {

/// kBus has one host that serves one layer at a time. kMesh has clusters of PEs on a grid of
/// routers, and every layer works at once.
enum class Topology { kBus, kMesh };

/// How the PEs are joined, and the sizes of a mesh. docs/mesh.md explains each member.
struct MeshSettings {
  Topology topology = Topology::kBus;
  double area_mm2 = 0;  ///< Above 0, it sets `chip.pe_budget`, on either topology.
  int cluster_pes = 16;
  int columns = 0;         ///< 0: as square as it can be.
  int64_t sram_bytes = 0;  ///< Of each cluster. 0: what the fullest needs.
  double buffer_slack = 1;
  int vector_lanes = 64;
  int gather_bytes_per_cycle = 64;
  int link_bytes_per_cycle = 64;
  int hop_cycles = 2;
  int packet_bytes = 4096;
  int router_packets = 2;
  int port_bytes_per_cycle = 16;
  double link_error_rate = 0;

  bool enabled() const { return topology == Topology::kMesh; }

  bool operator==(const MeshSettings&) const;
};

}  // namespace bitfold
