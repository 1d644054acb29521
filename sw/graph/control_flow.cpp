#include "sw/graph/control_flow.hpp"

#include <algorithm>

#include "common/text.hpp"

namespace bitfold {
namespace {

bool is_true(const Tensor& condition) {
  if (condition.size() != 1)
    throw InputError("a condition has shape {}, but must be one value",
                     shape_text(condition.shape()));
  return condition.at(0) != 0;
}

Outputs run_loop(const Call& call, const BranchRunner& run_branch) {
  const int64_t trips = call.has(0) ? call.scalar(0).integers()[0] : INT64_MAX;
  const size_t states = call.inputs.size() - 2;
  std::vector<Tensor> arguments(1);
  for (size_t i = 0; i < states; ++i) arguments.push_back(call.input(2 + i));
  std::vector<std::vector<Tensor>> stacks(call.node.outputs.size());
  bool goes_on = !call.has(1) || is_true(call.input(1));
  for (int64_t trip = 0; trip < trips && goes_on; ++trip) {
    if (trip == kMaxTrips) throw InputError("has not ended after {} trips", kMaxTrips);
    arguments[0] = integer_attribute(trip);
    Outputs results = run_branch(0, arguments);
    goes_on = !call.has(1) || is_true(results[0]);
    for (size_t i = 0; i < stacks.size(); ++i) {
      Tensor& result = results[1 + i];
      if (i < states) {
        arguments[1 + i] = std::move(result);
      } else if (call.node.outputs[i] != kNoValue) {
        stacks[i].push_back(result.reshaped(with_first_axis(1, result.shape())));
      }
    }
  }
  Outputs outputs(arguments.begin() + 1, arguments.end());
  for (size_t i = states; i < stacks.size(); ++i) {
    outputs.push_back(stacks[i].empty() ? call.node.attribute(empty_output_key(i))
                                        : concatenate(stacks[i], 0));
  }
  return outputs;
}

Outputs require_shape(const Call& call) {
  const Shape shape = call.node.integers("shape");
  if (call.input(0).shape() == shape) return {call.input(0)};
  throw InputError(
      "the size of an input depends on the data, and is now {}, but this operator was compiled "
      "for {} alone",
      shape_text(call.input(0).shape()), shape_text(shape));
}

}  // namespace

std::string empty_output_key(size_t output) {
  return fmt::format("empty {}", output);
}

void check_control_flow(const Node& node) {
  const auto fits = [&](size_t inputs, size_t outputs) {
    return std::ranges::all_of(node.branches, [&](const Branch& branch) {
      return branch.inputs.size() == inputs && branch.outputs.size() == outputs;
    });
  };
  const size_t outputs = node.outputs.size();
  const size_t inputs = node.inputs.size();
  if (node.op == "If" && node.branches.size() == 2 && fits(0, outputs)) return;
  if (node.op == "Loop" && node.branches.size() == 1 && inputs >= 2 && inputs - 2 <= outputs &&
      fits(inputs - 1, outputs + 1))
    return;
  throw InputError("its inputs and outputs do not agree with those of its branches");
}

Outputs run_control_flow(const Call& call, const BranchRunner& run_branch) {
  if (call.node.op == "Loop") return run_loop(call, run_branch);
  return run_branch(is_true(call.input(0)) ? 0 : 1, {});
}

void add_control_operators(OperatorTable& table) {
  table[kRefuse] = [](const Call& call) -> Outputs {
    throw InputError("this branch cannot run: {}", printable(call.node.text("cause", "")));
  };
  table[kRequireShape] = require_shape;
}

}  // namespace bitfold
