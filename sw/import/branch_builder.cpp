// The part of GraphBuilder that makes nodes with branches.
#include <algorithm>
#include <utility>

#include "sw/graph/control_flow.hpp"
#include "sw/import/graph_builder.hpp"

namespace bitfold {
namespace {

Tensor truth(bool value) {
  return integer_attribute(value ? 1 : 0).cast(DType::kBool);
}

}  // namespace

ValueIds GraphBuilder::inline_branch(const Branch& branch, const ValueIds& arguments) {
  if (branch.inputs.size() != arguments.size()) {
    throw InputError("its branch takes {} inputs, but is given {}", branch.inputs.size(),
                     arguments.size());
  }
  const std::string name = name_;
  for (size_t i = 0; i < arguments.size(); ++i) aliases_[branch.inputs[i]] = arguments[i];
  for (const Node& inner : branch.nodes) add(inner);
  name_ = name;
  ValueIds outputs = branch.outputs;
  for (ValueId& id : outputs) id = resolve(id);
  return outputs;
}

Branch GraphBuilder::build_branch(const ValueIds& inputs, const Body& body) {
  std::vector<Node>& nodes = result_.graph.nodes;
  std::vector<Node> around = std::exchange(nodes, {});
  try {
    ValueIds outputs = body(inputs);
    return {std::exchange(nodes, std::move(around)), std::move(outputs), inputs};
  } catch (const InputError&) {
    nodes = std::move(around);
    throw;
  }
}

ValueId GraphBuilder::new_value_like(const Tensor& example, bool varies) {
  const ValueId id = result_.graph.new_value();
  define(id, example, example.bytes().size(), varies);
  return id;
}

ValueIds GraphBuilder::choice(ValueId condition, const Body& then, const Body& otherwise) {
  if (value(condition).size() != 1) throw InputError("the condition must be one value");
  const bool is_true = value(condition).at(0) != 0;
  if (is_constant(condition)) return (is_true ? then : otherwise)({});

  // A model may hold a branch for inputs of other shapes, such as another rate of sampling.
  Node node{name_, "If", {condition}};
  std::vector<std::string> causes(2);
  std::vector<ValueIds> results;  // Of the branches that can run, the example's own first.
  for (size_t i = 0; i < 2; ++i) {
    Branch& branch = node.branches.emplace_back();
    try {
      branch = build_branch({}, i == 0 ? then : otherwise);
      results.insert(is_true ? results.end() : results.begin(), branch.outputs);
    } catch (const InputError& error) {
      if (short_of_memory_ || (i == 1 && results.empty())) throw;
      causes[i] = error.what();
    }
  }
  name_ = node.name;
  const ValueIds& first = results.front();
  const ValueIds& last = results.back();
  if (first.size() != last.size()) throw InputError("its branches give different outputs");
  for (size_t i = 0; i < first.size(); ++i) {
    if (value(first[i]).type() != value(last[i]).type())
      throw InputError("its branches give output {} in different types", i);
    node.outputs.push_back(new_value_like(
        value(first[i]), varies(first[i]) || varies(last[i]) || shape(first[i]) != shape(last[i])));
  }
  for (size_t i = 0; i < 2; ++i) {
    if (causes[i].empty()) continue;
    Branch& branch = node.branches[i];
    for (const ValueId id : first) branch.outputs.push_back(new_value_like(value(id), false));
    branch.nodes = {{name_, kRefuse, {}, branch.outputs, {{"cause", text_attribute(causes[i])}}}};
  }
  return result_.graph.nodes.emplace_back(std::move(node)).outputs;
}

/// Builds the body again for as long as further states turn out to change their size.
Branch GraphBuilder::build_loop_body(const ValueIds& states, const Body& body) {
  std::vector<bool> changes(states.size());
  for (bool settled = false;;) {
    ValueIds inputs{new_value_like(integer_attribute(0), false)};
    for (size_t i = 0; i < states.size(); ++i)
      inputs.push_back(new_value_like(value(states[i]), changes[i] || varies(states[i])));
    Branch branch = build_branch(inputs, body);
    if (branch.outputs.size() < inputs.size()) throw InputError("its body gives too few outputs");
    settled = true;
    for (size_t i = 0; i < states.size(); ++i) {
      const ValueId before = inputs[1 + i];
      const ValueId after = branch.outputs[1 + i];
      if (value(before).type() != value(after).type())
        throw InputError("its body changes the type of state {}", i);
      if (varies(before) || (!varies(after) && shape(after) == shape(before))) continue;
      changes[i] = true;
      settled = false;
    }
    if (settled) return branch;
    if (++rebuilt_loops_ > kMaxRebuiltLoops)
      throw InputError("too many loops have states that change their size");
  }
}

ValueIds GraphBuilder::loop(ValueId trips, ValueId condition, const ValueIds& states,
                            const Body& body) {
  const auto always_holds = [&](ValueId id) {
    return is_constant(id) && value(id).size() == 1 && value(id).at(0) != 0;
  };
  if (trips != kNoValue && value(trips).size() != 1)
    throw InputError("the trips must be one number");
  Node node{name_, "Loop", {trips, condition}};
  node.inputs.insert(node.inputs.end(), states.begin(), states.end());
  Branch& branch = node.branches.emplace_back(build_loop_body(states, body));
  if (condition == kNoValue || (always_holds(condition) && always_holds(branch.outputs[0]))) {
    if (trips == kNoValue) throw InputError("the loop never ends");
    node.inputs[1] = kNoValue;
    branch.outputs[0] = constant(truth(true));
  }
  const bool is_counted = node.inputs[1] == kNoValue && is_constant(trips);
  const int64_t count = is_counted ? std::max<int64_t>(value(trips).integers()[0], 0) : 1;
  if (count > kMaxTrips) throw InputError("{} trips are above the limit of {}", count, kMaxTrips);
  for (size_t i = 0; i + 1 < branch.outputs.size(); ++i) {
    const ValueId result = branch.outputs[1 + i];
    const DType type = value(result).type();
    if (i < states.size()) {
      node.outputs.push_back(new_value_like(value(result), varies(branch.inputs[1 + i])));
      continue;
    }
    node.attributes[empty_output_key(i)] = Tensor(type, with_first_axis(0, shape(result)));
    node.outputs.push_back(new_value_like(Tensor(type, with_first_axis(count, shape(result))),
                                          !is_counted || varies(result)));
  }
  return result_.graph.nodes.emplace_back(std::move(node)).outputs;
}

ValueId GraphBuilder::with_fixed_shape(ValueId id) {
  if (!varies(id)) return id;
  const ValueId fixed = emit(kRequireShape, {id}, {{"shape", Tensor::of_integers(shape(id))}});
  result_.varying.erase(fixed);
  return fixed;
}

}  // namespace bitfold
