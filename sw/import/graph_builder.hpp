#pragma once

#include <set>

#include "sw/graph/peak_memory.hpp"
#include "sw/import/weight_grid.hpp"

namespace bitfold {

struct ValueFacts {
  DType type;
  Shape shape;
};

/// A graph for inputs of known shapes. It holds host operators alone, none of which has only
/// constant inputs, and every product with constant weights is a Conv or kDenseProduct without
/// bias.
struct FixedGraph {
  Graph graph;
  std::map<ValueId, ValueFacts> facts;
  std::map<ValueId, WeightGrid> grids;
  ValueBytes sizes;
  /// The values whose size depends on the data. Their facts are those of one example.
  std::set<ValueId> varying;
  int64_t repeats = 1;  ///< How often a sample runs, to fill a batch of fixed size.
};

/// Runs each node once on `examples`, whose values matter only where they decide a shape. Refuses a
/// graph that cannot fit in memory before it folds any costly constant.
FixedGraph fix_shapes(const Graph& graph, const std::vector<Tensor>& examples);

/// Evaluates nodes as they are added, which folds constants and finds every shape.
class GraphBuilder {
 public:
  /// A rehearsal puts zeros in place of the constants that are costly to fold.
  GraphBuilder(const Graph& source, const std::vector<Tensor>& examples, bool rehearsal);

  /// A node of the source graph.
  void add(Node node);
  FixedGraph finish();

  /// Whether its result, or its last error, would have been the same without rehearsing.
  bool is_conclusive() const { return !put_off_work_ || short_of_memory_; }

  // For rewrites. New nodes take the name of the node being added.
  ValueId constant(Tensor value);
  ValueId apply(const std::string& op, ValueIds inputs, Attributes attributes = {});
  /// For an operator that gives `count` outputs.
  ValueIds apply_all(const std::string& op, ValueIds inputs, size_t count,
                     Attributes attributes = {});
  ValueId reshape(ValueId id, const Shape& shape);
  ValueId transpose(ValueId id, const Axes& order);

  /// Like `apply`, for a host operator that is not to be rewritten again.
  ValueId emit(const std::string& op, ValueIds inputs, Attributes attributes = {});

  int opset() const { return result_.graph.opset; }
  /// Adds nodes for the given inputs of a branch, and gives its outputs.
  using Body = std::function<ValueIds(const ValueIds&)>;

  /// An If, or just the nodes of one branch if the condition is constant.
  ValueIds choice(ValueId condition, const Body& then, const Body& otherwise);
  /// A Loop; sw/graph/control_flow.hpp says what `body` takes and gives. It may be called again.
  ValueIds loop(ValueId trips, ValueId condition, const ValueIds& states, const Body& body);
  /// Adds the nodes of a branch of the source graph, and gives its outputs.
  ValueIds inline_branch(const Branch& branch, const ValueIds& arguments);

  /// For a rewrite that builds on a value's sizes: a run stops if they are not the example's.
  ValueId with_fixed_shape(ValueId id);

  /// Names the nodes that follow "node#part", for a rewrite that makes several layers.
  void name_part(const std::string& part) { name_ = node_name_ + '#' + part; }

  const Tensor& value(ValueId id) const;
  const Shape& shape(ValueId id) const { return value(id).shape(); }
  const WeightGrid* grid(ValueId id) const {  ///< Null unless the file holds it as integers.
    return result_.grids.contains(id) ? &result_.grids.at(id) : nullptr;
  }
  bool is_constant(ValueId id) const { return result_.graph.constants.contains(id); }

  bool varies(ValueId id) const { return result_.varying.contains(id); }

 private:
  static constexpr size_t kMaxRebuiltLoops = 1000;  // Loops within loops multiply the work.

  ValueId resolve(ValueId id) const;
  Branch build_branch(const ValueIds& inputs, const Body& body);
  Branch build_loop_body(const ValueIds& states, const Body& body);
  ValueId new_value_like(const Tensor& example, bool varies);
  void define(ValueId id, const Tensor& example, uint64_t bytes, bool varies);
  void add_host_node(Node node);
  void add_node(Node node);
  Outputs fold(const Operator& op, const Call& call);
  void hold(const Tensor& tensor);
  Tensor example_like(const Tensor& value);

  FixedGraph result_;
  std::map<ValueId, Tensor> examples_;
  std::map<std::pair<DType, size_t>, Tensor> zeros_;
  std::map<ValueId, ValueId> aliases_;
  std::string node_name_;
  std::string name_;
  size_t rebuilt_loops_ = 0;
  uint64_t held_bytes_ = 0;
  uint64_t folded_bytes_ = 0;
  uint64_t free_bytes_;
  bool rehearsal_;
  bool put_off_work_ = false;
  bool short_of_memory_ = false;
};

}  // namespace bitfold
