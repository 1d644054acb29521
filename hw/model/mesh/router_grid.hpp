#pragma once

#include "hw/model/mesh/network_interface.hpp"
#include "hw/model/mesh/router.hpp"

namespace bitfold::model {

/// The routers of a mesh and the links between them, as children of the module that builds it.
class RouterGrid {
 public:
  /// For the first `clusters` of the grid. Rows beyond theirs never see a packet, and are left out.
  RouterGrid(const Config& config, const MeshGrid& grid, uint32_t clusters);

  /// Each of those clusters, and the port, must be attached.
  void attach(Endpoint endpoint, NetworkInterface& interface);

  std::vector<RouterActivity> activity() const;

 private:
  std::vector<std::unique_ptr<Router>> routers_;
};

}  // namespace bitfold::model
