#pragma once

#include "bitfold/compiler/model.hpp"
#include "sw/import/graph_builder.hpp"
#include "sw/network/signature.hpp"

namespace bitfold {

struct DeclaredOutput {
  std::string name;
  std::optional<DType> type;
};

/// What a Model is made of.
struct ModelParts {
  Path source;
  std::vector<InputSpec> inputs;
  std::optional<Tensor> matrix;  ///< K x N. A matrix has none of the rest.
  Graph graph;
  std::vector<DeclaredOutput> outputs;
  int64_t batch = 1;  ///< What the file fixes the batch axes of its inputs at.
  bool synthetic_weights = false;
};

/// A model for one sample of a known shape.
struct FixedModel {
  Signature signature;
  FixedGraph fixed;
};

Signature matrix_signature(const Tensor& matrix);

/// One sample for each input, behind an axis of 1: the first of `samples`, or zeros if that is
/// null. `sample_shape`, unless empty, is that of the first input. Its InputErrors name no model.
std::vector<Tensor> example_sample(const ModelParts& model, Samples* samples,
                                   const Shape& sample_shape);

/// Not for a matrix. The same example always gives the same graph, with the same numbers for its
/// values. Its InputErrors name no file.
FixedModel fix_model(const ModelParts& model, const std::vector<Tensor>& example);

}  // namespace bitfold
