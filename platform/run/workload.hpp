#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "bitfold/sw/runtime/program.hpp"

namespace bitfold {

/// The files of a run, as the user named them. Empty paths were not given.
struct WorkloadFiles {
  Path model;  ///< A model, or an image.
  Path input;
  Path labels;
  Path calibration;
  std::optional<size_t> count;
  ImportOptions import;
  PictureOptions pictures;
};

/// The configuration, as the user gave it.
struct ConfigChoice {
  std::vector<Setting> architecture;  ///< Empty: `paper`, or the image's own.
  std::vector<Setting> overrides;

  Config resolve() const;
};

/// A model or an image with its samples and labels, opened and checked against each other before
/// any long work.
class Workload {
 public:
  explicit Workload(WorkloadFiles files);

  /// Seeded random samples, for want of an input file.
  void use_synthetic_samples(size_t count, const Config& config);

  /// Compiles the model, or adapts the image; an image can be taken once.
  Program program(const ConfigChoice& choice, int threads);

  bool is_image() const { return !model_; }
  bool is_matrix() const { return model_ ? model_->is_matrix() : loaded_->network.is_matrix(); }
  bool has_synthetic_samples() const { return synthetic_; }
  const WorkloadFiles& files() const { return files_; }
  Samples& samples() const { return *samples_; }
  size_t count() const;  ///< Of the samples to run.
  const std::vector<int64_t>& labels() const { return labels_; }

  /// The model as it was given; nothing for an image or a matrix.
  std::optional<FloatModel> float_model() const;

 private:
  void check_labels_against(const Network& network) const;

  WorkloadFiles files_;
  std::optional<Model> model_;
  std::optional<Program> loaded_;
  std::unique_ptr<Samples> samples_;
  std::unique_ptr<Samples> calibration_;
  std::vector<int64_t> labels_;
  bool synthetic_ = false;
  bool calibration_noted_ = false;
};

}  // namespace bitfold
