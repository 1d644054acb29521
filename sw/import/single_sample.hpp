#pragma once

#include "sw/import/graph_builder.hpp"
#include "sw/network/signature.hpp"

namespace bitfold {

/// `graph`, whose batch axes are fixed at `batch`, for `examples`, whose batch axes are 1. Where
/// the batch size is built in too deeply, the sample fills the whole batch.
FixedGraph fix_single_sample(const Graph& graph, int64_t batch, const Signature& signature,
                             const std::vector<Tensor>& examples);

}  // namespace bitfold
