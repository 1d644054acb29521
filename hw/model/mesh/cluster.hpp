#pragma once

#include "hw/model/mesh/network_interface.hpp"
#include "hw/model/mesh/pe_bus.hpp"
#include "hw/model/mesh/shared_unit.hpp"

namespace bitfold::model {

/// What a cluster and the off-chip port have in common: tasks run on both.
class Station : public sc_core::sc_module {
 public:
  NetworkInterface network;
  /// Does the tasks' own work: a cluster's vector unit, or the port's pins.
  SharedUnit unit;
  uint64_t sram_bytes = 0;  ///< Read or written by its tasks and engines.

  Station(const sc_core::sc_module_name& name, const Config& config, Endpoint endpoint);
};

/// A cluster, without its PEs, which are bound to `bus`.
class Cluster : public Station {
 public:
  SharedUnit gather;
  PeBus bus;

  Cluster(const sc_core::sc_module_name& name, const Config& config, uint32_t number, uint32_t pes,
          std::vector<Span>* timeline);

  ClusterActivity activity() const;
};

}  // namespace bitfold::model
