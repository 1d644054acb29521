#pragma once

#include "sw/import/rewrites.hpp"

namespace bitfold {

/// Emits a Conv or kDenseProduct. A layer has one scale a column, so integer weights that have
/// one for each block of input channels become one group a block, and a sum over the groups.
ValueId emit_product(GraphBuilder& b, const std::string& op, ValueId x, ValueId weights,
                     Attributes attributes);

}  // namespace bitfold
