#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bitfold/common/path.hpp"
#include "bitfold/compiler/tensor.hpp"

namespace bitfold {

enum class ChannelOrder { kRgb, kBgr };

/// How stored values become a model's input: `(value * scale - mean) / deviation`. These three
/// apply to every kind of input, `resize` and `channel_order` to pictures alone.
struct PictureOptions {
  /// Unset: 1/255 where the bytes of a picture or an IDX file go to a float model, else 1.
  std::optional<double> scale;
  /// Empty, one value, or one for each channel in the model's order.
  std::vector<double> mean;
  std::vector<double> deviation;
  /// Above 0: scale the shorter side to this many pixels, then cut out the centre.
  /// 0: stretch the whole picture to the model's size.
  int resize = 0;
  ChannelOrder channel_order = ChannelOrder::kRgb;
};

/// Arrays by the names of a model's inputs or outputs.
using NamedTensors = std::map<std::string, Tensor>;

/// What one input of a model takes.
struct InputSpec {
  DType type = DType::kFloat32;
  Shape sample_shape;        ///< -1 where the model leaves a dimension open.
  bool either_sign = false;  ///< A matrix: integers pass as int8, or else as uint8.
  bool any_rank = false;     ///< The model declares no shape at all.
  std::string name{};
  Shape whole_shape{};  ///< As the model declares it: with the batch axis, if it has one.

  /// Whether `shape` is `sample_shape` with its open dimensions filled.
  bool allows(const Shape& shape) const;
  /// The same for `whole_shape`. A sample may be the whole input, whatever its first axis means.
  bool allows_whole(const Shape& shape) const;
};

/// A stream of samples in the model's type and shape. Forked processes can share one; threads
/// cannot. Ascending ranges are the quickest.
class Samples {
 public:
  virtual ~Samples() = default;

  virtual size_t count() const = 0;
  virtual Shape sample_shape() const = 0;  ///< Of the first input, as is `read`.

  /// Samples along the first axis. Throws an InputError for a range that does not exist, and for a
  /// value that the model cannot take.
  virtual Tensor read(size_t first, size_t count) = 0;

  /// The same for every input of the model, in its order.
  virtual std::vector<Shape> sample_shapes() const { return {sample_shape()}; }
  virtual std::vector<Tensor> read_inputs(size_t first, size_t count) {
    return {read(first, count)};
  }

  /// Whether each sample was stored with the model's batch axis. Its outputs then keep theirs.
  virtual bool keeps_batch_axis() const { return false; }

  /// Of pictures, each sample's file, relative to the folder that was opened. Otherwise empty.
  virtual std::vector<Path> files() const { return {}; }

 protected:
  /// For `read`: throws an InputError unless all these samples exist.
  void require_range(size_t first, size_t count) const;
};

/// A .npy, IDX or CSV file, plain or gzipped; a .npz file; an ONNX tensor; a JPEG, PNG, BMP, WebP
/// or TIFF picture; or a folder of pictures, in the order of their paths. Says on standard error
/// what it skips, and how it scales integers for a float model unless told how.
std::unique_ptr<Samples> open_samples(const Path& path, const InputSpec& spec,
                                      const PictureOptions& options = {});

/// The same for an array in memory, whose first axis counts the samples.
std::unique_ptr<Samples> samples_of(const Tensor& array, const InputSpec& spec,
                                    const PictureOptions& options = {});

/// For a model with any number of inputs. Several come from a .npz file with an array for each
/// name, and `options` apply to the first.
std::unique_ptr<Samples> open_inputs(const Path& path, const std::vector<InputSpec>& specs,
                                     const PictureOptions& options = {});

/// The same for arrays in memory.
std::unique_ptr<Samples> inputs_of(const NamedTensors& arrays, const std::vector<InputSpec>& specs,
                                   const PictureOptions& options = {});

/// One class a sample, from a file of class numbers or of one-hot rows. It may have any form that
/// `open_samples` reads an array from.
std::vector<int64_t> read_labels(const Path& path);

/// The same for these samples. A table that names pictures is matched to them by name; for any
/// other file, a warning says if the order of the pictures is in doubt.
std::vector<int64_t> read_labels(const Path& path, const Samples& samples);

/// Each picture's class from the subfolder that holds it: the folder's name if all are numbers,
/// and otherwise its place among the sorted names.
std::vector<int64_t> labels_from_folders(const Samples& pictures);

}  // namespace bitfold
