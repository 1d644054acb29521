#include "sw/graph/interpreter.hpp"

#include <set>

#include "sw/graph/control_flow.hpp"

namespace bitfold {

/// Checks the graph, and finds where each value can be freed.
class Interpreter::Planner {
 public:
  explicit Planner(const Graph& graph) : graph_(graph) {
    for (const auto& entry : graph.constants) define(entry.first);
  }

  std::vector<Step> plan(const std::vector<Node>& nodes, const ValueIds& inputs,
                         const ValueIds& outputs) {
    std::map<ValueId, size_t> last_step;  // Of the values that these nodes own.
    std::vector<Step> steps(nodes.size());
    const auto own = [&](ValueId id, size_t step) {
      define(id);
      last_step[id] = step;
    };
    const auto use = [&](ValueId id, size_t step) {
      if (!visible_.contains(id)) throw InputError("value {} is used before it is defined", id);
      if (const auto found = last_step.find(id); found != last_step.end()) found->second = step;
    };
    for (const ValueId id : inputs) own(id, steps.size());
    for (size_t step = 0; step < steps.size(); ++step) {
      steps[step] = plan_node(nodes[step]);
      for (const ValueId id : reads_of(nodes[step])) use(id, step);
      for (const ValueId id : nodes[step].outputs) {
        if (id != kNoValue) own(id, step);
      }
    }
    for (const ValueId id : outputs) use(id, steps.size());
    for (const auto& [id, step] : last_step) {
      if (step < steps.size()) steps[step].last_uses.push_back(id);
      visible_.erase(id);
    }
    return steps;
  }

 private:
  void define(ValueId id) {
    if (id < 0 || id >= graph_.value_count || !defined_.insert(id).second)
      throw InputError("value {} is out of range or defined twice", id);
    visible_.insert(id);
  }

  Step plan_node(const Node& node) {
    Step step;
    if (node.branches.empty()) {
      const auto found = host_operators().find(node.op);
      if (found == host_operators().end()) throw InputError("{}: unknown operator", node.place());
      step.op = &found->second;
      return step;
    }
    at_place(node.place(), [&] { check_control_flow(node); });
    for (const Branch& branch : node.branches)
      step.branches.push_back(plan(branch.nodes, branch.inputs, branch.outputs));
    return step;
  }

  const Graph& graph_;
  std::set<ValueId> defined_;
  std::set<ValueId> visible_;
};

class Interpreter::Execution {
 public:
  Execution(const Graph& graph, const Context& context, const Observer& observe,
            const Lookup* outside = nullptr)
      : graph_(graph), context_(context), observe_(observe), outside_(outside) {}

  Outputs run(const std::vector<Node>& nodes, const std::vector<Step>& steps,
              const ValueIds& inputs, const std::vector<Tensor>& arguments,
              const ValueIds& outputs) {
    for (size_t i = 0; i < inputs.size(); ++i) live_[inputs[i]] = arguments.at(i);
    for (size_t step = 0; step < steps.size(); ++step) {
      const Node& node = nodes[step];
      Outputs results = run_node(node, steps[step]);
      for (size_t i = 0; i < node.outputs.size(); ++i) {
        if (node.outputs[i] != kNoValue) live_[node.outputs[i]] = std::move(results[i]);
      }
      for (const ValueId id : steps[step].last_uses) live_.erase(id);
    }
    Outputs results;
    for (const ValueId id : outputs) results.push_back(*find(id));
    return results;
  }

  Outputs run_node(const Node& node, const Step& step) {
    Call call{node, graph_.opset, context_};
    for (const ValueId id : node.inputs) call.inputs.push_back(find(id));
    const BranchRunner run_branch = [&](size_t index, const std::vector<Tensor>& arguments) {
      const Branch& branch = node.branches[index];
      return run(branch.nodes, step.branches[index], branch.inputs, arguments, branch.outputs);
    };
    Outputs outputs;
    try {
      if (step.op == nullptr) return run_control_flow(call, run_branch);
      outputs = evaluate(*step.op, call);
    } catch (const InputError& error) {
      throw InputError("{}: {}", node.place(), error.what());
    }
    if (observe_) observe_(call, outputs);
    return outputs;
  }

 private:
  const Tensor* find(ValueId id) const {
    if (const auto found = live_.find(id); found != live_.end()) return &found->second;
    const Tensor* constant = graph_.constant(id);
    return constant != nullptr || outside_ == nullptr || id == kNoValue ? constant
                                                                        : (*outside_)(id);
  }

  const Graph& graph_;
  const Context& context_;
  const Observer& observe_;
  const Lookup* outside_;
  std::map<ValueId, Tensor> live_;
};

Interpreter::Interpreter(Graph graph)
    : graph_(std::move(graph)),
      steps_(Planner(graph_).plan(graph_.nodes, graph_.inputs, graph_.outputs)) {}

Outputs Interpreter::run(const std::vector<Tensor>& inputs, const Context& context,
                         const Observer& observe) const {
  return Execution(graph_, context, observe)
      .run(graph_.nodes, steps_, graph_.inputs, inputs, graph_.outputs);
}

Outputs Interpreter::run_node(size_t index, const Lookup& lookup, const Context& context,
                              const Observer& observe) const {
  return Execution(graph_, context, observe, &lookup).run_node(graph_.nodes[index], steps_[index]);
}

}  // namespace bitfold
