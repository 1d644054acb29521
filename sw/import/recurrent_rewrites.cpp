// LSTM, GRU and RNN. For each direction, one layer multiplies the inputs of all steps, and a Loop
// holds the layer that multiplies the state at each step.
#include <algorithm>
#include <sstream>

#include "common/text.hpp"
#include "sw/graph/ops/product_ops.hpp"
#include "sw/import/rewrites.hpp"

namespace bitfold {
namespace {

enum RecurrentInput : size_t {
  kSequence,
  kInputWeights,
  kStateWeights,
  kGateBiases,
  kLengths,
  kFirstHidden,
  kFirstCell,
  kPeepholes,
};

struct GateFunction {
  std::string op;
  Attributes attributes;
};

/// Those of all directions in order. Only a function that has an alpha or a beta uses one up.
std::vector<GateFunction> gate_functions(const Node& node, const std::string& defaults,
                                         int64_t directions) {
  static const std::map<std::string, std::pair<std::string, int>> known{
      {"relu", {"Relu", 0}},
      {"tanh", {"Tanh", 0}},
      {"sigmoid", {"Sigmoid", 0}},
      {"softsign", {"Softsign", 0}},
      {"softplus", {"Softplus", 0}},
      {"leakyrelu", {"LeakyRelu", 1}},
      {"elu", {"Elu", 1}},
      {"thresholdedrelu", {"ThresholdedRelu", 1}},
      {"hardsigmoid", {"HardSigmoid", 2}}};
  std::istringstream names(std::string(
      node.text("activations", directions == 2 ? defaults + "," + defaults : defaults)));
  std::map<std::string, size_t> used;
  std::vector<GateFunction> functions;
  for (std::string name; std::getline(names, name, ',');) {
    const auto found = known.find(in_lower_case(name));
    if (found == known.end()) throw InputError("activation '{}' is not supported", printable(name));
    GateFunction& function = functions.emplace_back(GateFunction{found->second.first});
    for (int i = 0; i < found->second.second; ++i) {
      const std::string key = i == 0 ? "alpha" : "beta";
      const std::string list = "activation_" + key;
      if (const size_t at = used[key]++; node.has(list) && at < node.attribute(list).size())
        function.attributes[key] = float_scalar(static_cast<float>(node.attribute(list).at(at)));
    }
  }
  return functions;
}

/// One direction of a recurrent node, with time as the first axis.
class RecurrentPass {
 public:
  RecurrentPass(GraphBuilder& builder, const Node& node, int64_t direction, int64_t directions)
      : b_(builder),
        node_(node),
        direction_(direction),
        backwards_(direction == 1 || node.text("direction", "forward") == "reverse"),
        part_(direction == 1 ? "reverse_" : ""),
        hidden_(b_.shape(node.input(kStateWeights))[2]) {
    const bool is_lstm = node.op == "LSTM";
    const bool is_gru = node.op == "GRU";
    gates_ = is_lstm ? 4 : is_gru ? 3 : 1;
    const size_t count = is_lstm ? 3 : is_gru ? 2 : 1;
    functions_ = gate_functions(node,
                                is_lstm  ? "sigmoid,tanh,tanh"
                                : is_gru ? "sigmoid,tanh"
                                         : "tanh",
                                directions);
    if (functions_.size() < count * directions) throw InputError("it names too few activations");
    functions_.erase(functions_.begin(), functions_.begin() + count * direction);
    for (const size_t input : {kInputWeights, kStateWeights}) {
      const Shape& shape = b_.shape(node.input(input));
      if (shape[0] != directions || shape[1] != gates_ * hidden_) {
        throw InputError("weights of {} do not fit {} direction(s) of {} gate(s) of {}",
                         shape_text(shape), directions, gates_, hidden_);
      }
    }
  }

  /// The hidden state of every step, and then the last states.
  ValueIds run(ValueId sequence) {
    const Shape shape = b_.shape(sequence);
    ValueId projected = product(sequence, own(kInputWeights), "input");
    projected = add_bias(projected, 0, gates_);
    ValueIds states{first_state(kFirstHidden, shape[1])};
    if (node_.op == "LSTM") states.push_back(first_state(kFirstCell, shape[1]));
    ValueIds results = b_.loop(number(shape[0]), kNoValue, states, [&](const ValueIds& inputs) {
      const ValueId time =
          backwards_ ? b_.apply("Sub", {number(shape[0] - 1), inputs[0]}) : inputs[0];
      return step(b_.apply("Gather", {projected, time}), time, {inputs.begin() + 1, inputs.end()});
    });
    std::rotate(results.begin(), results.end() - 1, results.end());
    if (backwards_) results[0] = reverse_first_axis(b_, results[0]);
    return results;
  }

 private:
  ValueId number(int64_t value) { return b_.constant(integer_attribute(value)); }
  ValueId real(float value) { return b_.constant(float_scalar(value)); }
  ValueId add(ValueId x, ValueId y) { return b_.apply("Add", {x, y}); }
  ValueId mul(ValueId x, ValueId y) { return b_.apply("Mul", {x, y}); }
  ValueId complement(ValueId x) { return b_.apply("Sub", {real(1), x}); }

  /// This direction's entry of an input.
  ValueId own(size_t input, int64_t axis = 0) {
    return b_.apply("Gather", {node_.input(input), number(direction_)},
                    {{"axis", integer_attribute(axis)}});
  }

  ValueId first_state(size_t input, int64_t batch) {
    if (node_.input(input) == kNoValue)
      return b_.constant(Tensor(DType::kFloat32, {batch, hidden_}));
    const ValueId state = own(input, node_.flag("layout") ? 1 : 0);
    if (b_.shape(state) != Shape{batch, hidden_}) {
      throw InputError("a first state of {} does not fit a batch of {} and a size of {}",
                       shape_text(b_.shape(node_.input(input))), batch, hidden_);
    }
    return state;
  }

  ValueId gates(ValueId x, int64_t first, int64_t count, int64_t axis = -1) {
    const auto list = [&](int64_t value) { return b_.constant(Tensor::of_integers({value})); };
    return b_.apply("Slice",
                    {x, list(first * hidden_), list((first + count) * hidden_), list(axis)});
  }

  ValueId add_bias(ValueId x, int64_t first, int64_t count) {
    return node_.input(kGateBiases) == kNoValue ? x : add(x, gates(own(kGateBiases), first, count));
  }

  ValueId product(ValueId x, ValueId weights, const std::string& part) {
    b_.name_part(part_ + part);
    return b_.apply("MatMul", {x, swap_last_axes(b_, weights)},
                    {{kOriginalOp, text_attribute(node_.op)}});
  }

  ValueId state_product(ValueId x, int64_t first, int64_t count, const std::string& part) {
    return add_bias(product(x, gates(own(kStateWeights), first, count, 0), part), gates_ + first,
                    count);
  }

  ValueId activate(size_t function, ValueId x, bool clips = true) {
    if (clips && node_.has("clip")) {
      const float bound = node_.real("clip", 0);
      x = b_.apply("Min", {b_.apply("Max", {x, real(-bound)}), real(bound)});
    }
    return b_.apply(functions_[function].op, {x}, functions_[function].attributes);
  }

  /// ONNX orders the gates input, output, forget, cell.
  ValueIds lstm_step(ValueId x, ValueId hidden, ValueId cell) {
    const ValueId sums = add(x, state_product(hidden, 0, 4, "recurrent"));
    const auto gate = [&](int64_t index, ValueId seen) {
      const ValueId sum = gates(sums, index, 1);
      if (node_.input(kPeepholes) == kNoValue) return activate(0, sum);
      return activate(0, add(sum, mul(gates(own(kPeepholes), index, 1), seen)));
    };
    const ValueId input = gate(0, cell);
    const ValueId forget = node_.flag("input_forget") ? complement(input) : gate(2, cell);
    cell = add(mul(forget, cell), mul(input, activate(1, gates(sums, 3, 1))));
    return {mul(gate(1, cell), activate(2, cell, false)), cell};
  }

  /// ONNX orders the gates update, reset, hidden.
  ValueId gru_step(ValueId x, ValueId hidden) {
    const bool resets_after = node_.flag("linear_before_reset");
    const ValueId sums = state_product(hidden, 0, resets_after ? 3 : 2, "recurrent");
    const ValueId both = activate(0, add(gates(x, 0, 2), gates(sums, 0, 2)));
    const ValueId update = gates(both, 0, 1);
    const ValueId reset = gates(both, 1, 1);
    const ValueId recalled = resets_after ? mul(reset, gates(sums, 2, 1))
                                          : state_product(mul(reset, hidden), 2, 1, "candidate");
    const ValueId candidate = activate(1, add(gates(x, 2, 1), recalled));
    return add(mul(complement(update), candidate), mul(update, hidden));
  }

  ValueIds step(ValueId x, ValueId time, const ValueIds& states) {
    ValueIds next;
    if (node_.op == "LSTM") next = lstm_step(x, states[0], states[1]);
    if (node_.op == "GRU") next = {gru_step(x, states[0])};
    if (node_.op == "RNN")
      next = {activate(0, add(x, state_product(states[0], 0, 1, "recurrent")))};
    ValueId output = next[0];
    if (node_.input(kLengths) != kNoValue) {
      const ValueId lengths = b_.apply("CastLike", {node_.input(kLengths), time});
      const ValueId within = b_.apply("Less", {time, b_.reshape(lengths, {b_.shape(x)[0], 1})});
      output = b_.apply("Where", {within, output, real(0)});
      for (size_t i = 0; i < next.size(); ++i)
        next[i] = b_.apply("Where", {within, next[i], states[i]});
    }
    next.insert(next.begin(), kNoValue);
    next.push_back(output);
    return next;
  }

  GraphBuilder& b_;
  const Node& node_;
  int64_t direction_;
  bool backwards_;
  std::string part_;
  int64_t hidden_;
  int64_t gates_ = 1;
  std::vector<GateFunction> functions_;
};

Rewritten rewrite_recurrent(GraphBuilder& b, const Node& node) {
  for (const size_t input : {kSequence, kInputWeights, kStateWeights}) {
    if (b.shape(node.input(input)).size() == 3) continue;
    throw InputError("input {} has shape {}, but needs 3 dimensions", input,
                     shape_text(b.shape(node.input(input))));
  }
  const std::string_view way = node.text("direction", "forward");
  if (way != "forward" && way != "reverse" && way != "bidirectional")
    throw InputError("direction '{}' is not supported", printable(way));
  const int64_t directions = way == "bidirectional" ? 2 : 1;
  const bool batch_first = node.flag("layout");
  const ValueId sequence =
      batch_first ? b.transpose(node.input(kSequence), {1, 0, 2}) : node.input(kSequence);

  std::vector<ValueIds> parts(node.op == "LSTM" ? 3 : 2);
  const auto axis_of = [](size_t output) { return output == 0 ? 1 : 0; };
  for (int64_t direction = 0; direction < directions; ++direction) {
    const ValueIds results = RecurrentPass(b, node, direction, directions).run(sequence);
    for (size_t i = 0; i < parts.size(); ++i) {
      Shape shape = b.shape(results[i]);
      shape.insert(shape.begin() + axis_of(i), 1);
      parts[i].push_back(b.reshape(results[i], shape));
    }
  }
  ValueIds outputs;
  for (size_t i = 0; i < parts.size(); ++i) {
    ValueId whole = parts[i][0];
    if (directions > 1)
      whole = b.apply("Concat", parts[i], {{"axis", integer_attribute(axis_of(i))}});
    if (batch_first) whole = b.transpose(whole, i == 0 ? Axes{2, 0, 1, 3} : Axes{1, 0, 2});
    outputs.push_back(whole);
  }
  return outputs;
}

}  // namespace

void add_recurrent_rewrites(RewriteTable& table) {
  for (const char* op : {"GRU", "LSTM", "RNN"}) table[op] = rewrite_recurrent;
}

}  // namespace bitfold
