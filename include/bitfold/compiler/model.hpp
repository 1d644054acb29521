#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bitfold/common/path.hpp"
#include "bitfold/compiler/samples.hpp"

namespace bitfold {

struct ImportOptions {
  /// Fills the dimensions that the model leaves open in its first input. With or without the batch
  /// axis.
  std::optional<Shape> input_shape;

  /// The outputs to compute, in this order. Empty: all.
  std::vector<std::string> outputs{};
};

struct ModelParts;

/// A network or a matrix as the user gave it. It never changes, and copies are cheap.
class Model {
 public:
  explicit Model(std::shared_ptr<const ModelParts> parts) : parts_(std::move(parts)) {}

  InputSpec input_spec() const;  ///< Of the first input.
  const std::vector<InputSpec>& input_specs() const;
  bool is_matrix() const;

  /// Its file, or the name that it was given.
  const Path& source() const;

  /// For the compiler itself.
  const ModelParts& parts() const { return *parts_; }

 private:
  std::shared_ptr<const ModelParts> parts_;
};

/// An ONNX file, or a matrix of K x N as .npy, .npz or .csv. All unsupported operators are listed
/// in one error.
Model import_model(const Path& path, const ImportOptions& options = {});

/// A K x N matrix in memory, of any integer type whose values fit int8. It takes M x K integers
/// that fit int8 or uint8, and gives their exact product as int32.
Model matrix_model(const Tensor& weights, const std::string& name = "matrix");

/// The model as it was given, unpruned and with float products: the baseline for accuracy.
class FloatModel {
 public:
  /// `sample_shape` fills open dimensions, and may be empty if there are none.
  FloatModel(const Model& model, const Shape& sample_shape);

  /// For samples of the shapes that `like` has.
  FloatModel(const Model& model, Samples& like);

  /// These take and give what those of Network do. Several threads may call them at once.
  Tensor run(const Tensor& samples) const;
  std::vector<Tensor> run_all(const std::vector<Tensor>& inputs) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace bitfold
