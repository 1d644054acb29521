#pragma once

#include "sw/graph/operator.hpp"

namespace bitfold {

/// A graph of host operators, ready to run. Several threads can run one at once.
class Interpreter {
 public:
  /// Sees every call of an operator, within branches too, but not the If or Loop itself.
  using Observer = std::function<void(const Call&, const Outputs&)>;
  /// Gives a value that is no constant, or null.
  using Lookup = std::function<const Tensor*(ValueId)>;

  /// Throws an InputError for an unknown operator, or a value that is not defined exactly once
  /// before its use.
  explicit Interpreter(Graph graph);

  const Graph& graph() const { return graph_; }

  Outputs run(const std::vector<Tensor>& inputs, const Context& context = {},
              const Observer& observe = {}) const;

  /// Runs one node of the graph, with its branches. `lookup` must know all of `reads_of` it.
  Outputs run_node(size_t index, const Lookup& lookup, const Context& context = {},
                   const Observer& observe = {}) const;

 private:
  struct Step {
    const Operator* op = nullptr;  ///< Null for a node with branches.
    ValueIds last_uses;
    std::vector<std::vector<Step>> branches;
  };
  class Planner;
  class Execution;

  Graph graph_;
  std::vector<Step> steps_;
};

}  // namespace bitfold
