#pragma once

#include <span>
#include <vector>

namespace bitfold {

/// Zeroes the fraction `sparsity` of all the finite `weights` that has the least magnitude, to the
/// nearest whole number. Among equals the earlier goes first. Takes linear time and no copy.
void prune_smallest(const std::vector<std::span<float>>& weights, double sparsity);

}  // namespace bitfold
