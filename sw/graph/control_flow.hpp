#pragma once

#include "sw/graph/operator.hpp"

namespace bitfold {

// Two nodes have branches. Scan and the recurrent operators become a Loop.
//
// If takes a condition, and has two branches without inputs, "then" first.
//
// Loop takes a number of trips and a condition, either of which may be left out, and then its
// states. Its one branch takes the trip's number and the states; it gives whether to go on, the
// new states, and any further values. The node gives the last states, and each further value of
// all trips stacked. Its attribute "empty N" is output N after no trip at all.

/// Stands in a branch that cannot run on the shapes at hand. It throws its attribute "cause".
inline constexpr const char* kRefuse = "bitfold.Refuse";

/// Passes on a value whose size depends on the data, if it has the attribute "shape".
inline constexpr const char* kRequireShape = "bitfold.RequireShape";

inline constexpr int64_t kMaxTrips = 1 << 20;

std::string empty_output_key(size_t output);

/// Throws an InputError unless the node is an If or a Loop whose parts agree in number.
void check_control_flow(const Node& node);

using BranchRunner = std::function<Outputs(size_t branch, const std::vector<Tensor>& inputs)>;

Outputs run_control_flow(const Call& call, const BranchRunner& run_branch);

void add_control_operators(OperatorTable& table);

}  // namespace bitfold
