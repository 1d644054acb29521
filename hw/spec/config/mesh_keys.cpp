#include "hw/spec/config/config_key.hpp"

namespace bitfold {

std::vector<ConfigKey> mesh_keys() {
  using M = MeshSettings;
  using keys::integer;
  constexpr Binding kImage = Binding::kImage;
  constexpr Binding kRun = Binding::kRun;
  return {
      keys::choice("chip.topology", kImage, &M::topology, {"bus", "mesh"},
                   "One host that serves a layer at a time, or a pipeline of clusters"),
      keys::real("chip.area_mm2", kImage, &M::area_mm2, 0, 1e6,
                 "Above 0, chip.pe_budget becomes as many PEs as fit this area"),
      integer("mesh.cluster_pes", kImage, &M::cluster_pes, {1, 256}, "PEs of a cluster"),
      integer("mesh.columns", kImage, &M::columns, {1, 1024, {{"auto", 0}}},
              "Routers in a row; auto makes the mesh about square"),
      integer("mesh.sram_bytes", kRun, &M::sram_bytes, {1, int64_t{1} << 40, {{"auto", 0}}},
              "SRAM of a cluster; auto is what the fullest needs"),
      keys::real("mesh.buffer_slack", kImage, &M::buffer_slack, 0, 16,
                 "Scales the delay that buffers can absorb; 0 gives the least buffers"),
      integer("mesh.vector_lanes", kRun, &M::vector_lanes, {1, 1 << 16},
              "Element operations of a cluster's vector unit in one cycle"),
      integer("mesh.gather_bytes_per_cycle", kRun, &M::gather_bytes_per_cycle, {1, 1 << 16},
              "Inputs that a cluster gathers into vectors in one cycle"),
      integer("mesh.link_bytes_per_cycle", kRun, &M::link_bytes_per_cycle, {1, 1 << 16},
              "Width of a link, in each direction"),
      integer("mesh.hop_cycles", kRun, &M::hop_cycles, {1, 1024},
              "Cycles of a header from one router to the next"),
      integer("mesh.packet_bytes", kRun, &M::packet_bytes, {1, 1 << 20}, "Most data in a packet"),
      integer("mesh.router_packets", kRun, &M::router_packets, {1, 255},
              "Packets that each input of a router holds"),
      integer("mesh.port_bytes_per_cycle", kRun, &M::port_bytes_per_cycle, {1, 1 << 16},
              "Bandwidth of the off-chip port, for both directions together"),
      keys::real("mesh.link_error_rate", kRun, &M::link_error_rate, 0, 0.5,
                 "Chance that a link flips a bit of data"),
  };
}

}  // namespace bitfold
