#pragma once

#include "sw/import/graph_builder.hpp"
#include "sw/network/signature.hpp"

namespace bitfold {

/// Sets the port's meaning and class axis, as far as the nodes before `output` tell them.
void trace_meaning(const FixedGraph& fixed, ValueId output, OutputPort& port);

}  // namespace bitfold
