#pragma once

#include <optional>

#include "sw/graph/ops/window.hpp"
#include "sw/schedule/profile.hpp"

namespace bitfold {

inline constexpr int kWhole = -1;  ///< In place of an axis: the tensor is not cut into rows.

/// How a node makes some rows of its outputs from some rows of its inputs, with the very values
/// that it gives for whole tensors.
struct RowRule {
  std::vector<int> input_axes;  ///< For each input its row axis, or kWhole.
  Window window;                ///< Empty, or that of a node whose first axis is the rows'.
  /// Without a window, each row gives `scale` rows, and these are added at the two ends.
  int64_t scale = 1;
  int64_t rows_before = 0;
  int64_t rows_after = 0;
};

/// Nothing if the node cannot work row by row along `axis` of its first output.
std::optional<RowRule> row_rule(const Node& node, int axis, const Profile& profile);

/// The axis along which a layer or a pooling would like to work; kWhole for all other nodes.
int preferred_axis(const Node& node, const Profile& profile);

/// The node as it runs on a band of rows that has `before` and `after` rows of padding.
Node node_for_band(const Node& node, const RowRule& rule, int64_t before, int64_t after,
                   const Profile& profile);

}  // namespace bitfold
