// ONNX's If, Loop and Scan, in the two forms of sw/graph/control_flow.hpp.
#include "sw/import/rewrites.hpp"

namespace bitfold {
namespace {

ValueIds part_of(const ValueIds& values, size_t first, size_t end) {
  if (first > end || end > values.size()) throw InputError("it or its body has too few values");
  return {values.begin() + first, values.begin() + end};
}

Rewritten rewrite_if(GraphBuilder& b, const Node& node) {
  const auto branch = [&](size_t index) {
    return [&, index](const ValueIds&) { return b.inline_branch(node.branches.at(index), {}); };
  };
  return b.choice(node.input(0), branch(0), branch(1));
}

Rewritten rewrite_loop(GraphBuilder& b, const Node& node) {
  const ValueIds states =
      node.inputs.size() > 2 ? part_of(node.inputs, 2, node.inputs.size()) : ValueIds();
  return b.loop(node.input(0), node.input(1), states, [&](ValueIds arguments) {
    // Whenever the body runs, the condition holds.
    arguments.insert(arguments.begin() + 1, b.constant(integer_attribute(1).cast(DType::kBool)));
    return b.inline_branch(node.branches.at(0), arguments);
  });
}

ValueIds scan(GraphBuilder& b, const Node& node) {
  const int64_t count = node.integer("num_scan_inputs");
  if (count < 1 || count > std::ssize(node.inputs))
    throw InputError("cannot scan {} of {} inputs", count, node.inputs.size());
  const size_t states = node.inputs.size() - count;
  const auto entry = [&](const char* key, size_t index) {
    const std::vector<int64_t> list = node.integers(key);
    return index < list.size() ? list[index] : 0;
  };
  const ValueIds scanned = part_of(node.inputs, states, node.inputs.size());
  std::vector<size_t> axes;
  for (const ValueId id : scanned) {
    axes.push_back(resolve_axis(entry("scan_input_axes", axes.size()), b.shape(id).size()));
    if (b.shape(id)[axes.back()] != b.shape(scanned[0])[axes[0]])
      throw InputError("the inputs that it scans differ in length");
  }
  const int64_t length = b.shape(scanned[0])[axes[0]];
  const ValueId trips = b.constant(integer_attribute(length));
  ValueIds results =
      b.loop(trips, kNoValue, part_of(node.inputs, 0, states), [&](const ValueIds& in) {
        ValueIds arguments = part_of(in, 1, in.size());
        for (size_t i = 0; i < scanned.size(); ++i) {
          const bool backwards = entry("scan_input_directions", i) != 0;
          const ValueId at =
              backwards ? b.apply("Sub", {b.constant(integer_attribute(length - 1)), in[0]})
                        : in[0];
          arguments.push_back(
              b.apply("Gather", {scanned[i], at}, {{"axis", integer_attribute(axes[i])}}));
        }
        ValueIds outputs = b.inline_branch(node.branches.at(0), arguments);
        outputs.insert(outputs.begin(), kNoValue);
        return outputs;
      });
  for (size_t i = 0; states + i < results.size(); ++i) {
    ValueId& stack = results[states + i];
    if (entry("scan_output_directions", i) != 0) stack = reverse_first_axis(b, stack);
    Axes order = all_axes(b.shape(stack).size());
    const size_t axis = resolve_axis(entry("scan_output_axes", i), order.size());
    std::rotate(order.begin(), order.begin() + 1, order.begin() + axis + 1);
    stack = b.transpose(stack, order);
  }
  return results;
}

/// Before opset 9, a Scan takes lengths first, and scans each entry of a batch.
Rewritten rewrite_scan(GraphBuilder& b, const Node& node) {
  if (b.opset() >= 9) return scan(b, node);
  if (node.input(0) != kNoValue) throw InputError("lengths of sequences are not supported");
  if (b.shape(node.input(1)).empty()) throw InputError("its inputs have no batch axis");
  const ValueId batch = b.constant(integer_attribute(b.shape(node.input(1))[0]));
  return b.loop(batch, kNoValue, {}, [&](const ValueIds& in) {
    Node single = node;
    single.inputs.erase(single.inputs.begin());
    for (ValueId& id : single.inputs) id = b.apply("Gather", {id, in[0]});
    single.attributes["scan_input_directions"] = Tensor::of_integers(node.integers("directions"));
    ValueIds outputs = scan(b, single);
    outputs.insert(outputs.begin(), kNoValue);
    return outputs;
  });
}

}  // namespace

ValueId reverse_first_axis(GraphBuilder& builder, ValueId id) {
  const auto length = static_cast<size_t>(builder.shape(id).at(0));
  return builder.apply("Gather",
                       {id, builder.constant(Tensor::of_integers(reversed_axes(length)))});
}

void add_control_rewrites(RewriteTable& table) {
  table["If"] = rewrite_if;
  table["Loop"] = rewrite_loop;
  table["Scan"] = rewrite_scan;
}

}  // namespace bitfold
