#pragma once

#include "sw/graph/graph.hpp"

namespace bitfold {

/// Whether the values of a host node's inputs, and not just their shapes, decide the size of its
/// outputs. Those that are constants of `graph` decide it once and for all.
bool data_decides_size(const Node& node, const Graph& graph);

/// Whether a rewrite of this operator stays right when the sizes of its inputs change.
bool is_rewritten_for_any_size(const std::string& op);

}  // namespace bitfold
