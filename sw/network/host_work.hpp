#pragma once

#include "bitfold/compiler/network.hpp"
#include "sw/graph/operator.hpp"

namespace bitfold {

/// What reports call a node's operator.
std::string host_op_name(const Node& node);

/// What one call of a node of `graph` has cost the host.
HostWork host_work_of(const Graph& graph, const Call& call, const Outputs& outputs);

}  // namespace bitfold
