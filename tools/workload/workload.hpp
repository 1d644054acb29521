#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "bitfold/compiler.hpp"
#include "bitfold/simulator/dataset.hpp"
#include "sw/network/signature.hpp"

namespace bitfold {

inline constexpr std::string_view kLabelsFromFolders = "folders";

/// The files of a run, as the user named them. Empty paths were not given.
struct WorkloadFiles {
  Path model;  ///< A model, or an image.
  Path input;
  Path labels;  ///< A file, or the input itself if its subfolders are the classes.
  Path calibration;
  std::optional<size_t> count;
  ImportOptions import;
  PictureOptions pictures;

  /// Replaces the word kLabelsFromFolders in `labels` by the input, which must be a folder.
  void resolve_label_folders();
};

/// The place of a setting that only follows from --area, and gives way to what a sweep says.
inline constexpr const char* kImpliedByArea = "--area";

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

  /// Compiles the model for the least chip that maps as `config` does. `place` then fits it to any
  /// such configuration, which takes far less time than compiling again.
  Program unplaced_program(const Config& config, int threads);
  void place(Program& program, const Config& config) const;

  bool is_image() const { return !model_; }
  bool is_matrix() const { return model_ ? model_->is_matrix() : loaded_->network.is_matrix(); }
  const WorkloadFiles& files() const { return files_; }
  const Dataset& dataset() const { return dataset_; }

  /// Those named for calibration, or else the inputs. There may be neither.
  Dataset calibration_samples() const;

  /// The model as it was given; nothing for an image.
  const std::optional<Model>& model() const { return model_; }

 private:
  std::vector<InputSpec> input_specs() const;
  const Signature& signature();  ///< Of a model, it takes some work.
  Samples* calibration() const {
    return calibration_ ? calibration_.get() : dataset_.samples.get();
  }
  void open_labels();
  void check_against(const Network& network);

  WorkloadFiles files_;
  std::optional<Model> model_;
  std::optional<Program> loaded_;
  std::optional<Signature> signature_;
  Dataset dataset_;
  std::shared_ptr<Samples> calibration_;
  bool calibration_noted_ = false;
  size_t named_classes_ = 0;  ///< Class folders that were numbered by name, until they are checked.
};

}  // namespace bitfold
