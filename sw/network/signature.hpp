#pragma once

#include "bitfold/compiler/samples.hpp"
#include "sw/graph/interpreter.hpp"

namespace bitfold {

struct InputPort {
  std::string name;
  DType type = DType::kFloat32;
  Shape sample_shape;
  Shape graph_shape;  ///< The same, or with a batch axis of 1 before it.

  bool lacks_batch_axis() const { return sample_shape != graph_shape; }
};

/// What the numbers of an output say about classes. Stored networks hold these codes.
enum class Meaning : uint8_t { kUnknown, kScores, kProbabilities, kClasses };

struct OutputPort {
  std::string name;
  DType type = DType::kFloat32;
  Shape graph_shape;    ///< For one sample; that of an example if it varies.
  bool varies = false;  ///< Its size depends on the data.
  Meaning meaning = Meaning::kUnknown;
  int32_t class_axis = -1;  ///< Where the last layer's columns lie; -1 if that is not known.
};

/// How samples enter and leave a graph.
struct Signature {
  std::vector<InputPort> inputs;
  std::vector<OutputPort> outputs;
  bool is_matrix = false;  ///< The graph takes any number of rows at once, of either sign.

  std::vector<InputSpec> input_specs() const;

  /// An output's shape without its batch axis, if it has one.
  Shape sample_shape_of(const Shape& output) const;

  /// The graph's inputs for one of `samples`, which holds a tensor for each input.
  std::vector<Tensor> graph_inputs(const std::vector<Tensor>& samples, size_t sample) const;

  /// The graph's outputs for one sample, in the model's types and behind an axis of 1.
  Outputs sample_outputs(Outputs from_graph) const;

  /// Throws an InputError unless `samples` has the type and shape of each input. Gives their
  /// number.
  size_t count_samples(const std::vector<Tensor>& samples) const;
};

/// Runs `interpreter` on each sample alone, so that no result depends on its neighbours. Each
/// output has the graph's shape behind an axis of samples, padded with zeros where they differ.
Outputs run_samples(const Interpreter& interpreter, const Signature& signature,
                    const std::vector<Tensor>& samples, const Context& context,
                    const Interpreter::Observer& observe = {});

/// The first of such outputs, without its batch axis.
Tensor first_output(const Signature& signature, const Outputs& outputs);

}  // namespace bitfold
