#pragma once

#include "bitfold/common/output_folder.hpp"
#include "bitfold/compiler/network.hpp"
#include "bitfold/simulator/dataset.hpp"
#include "common/files.hpp"
#include "common/shared_memory.hpp"

namespace bitfold {

inline constexpr const char* kFirstOutputFile = "outputs.npy";
inline constexpr const char* kAllOutputsFile = "outputs.npz";

struct StoredOutputs {
  Tensor first;        ///< What outputs.npy holds.
  NamedTensors named;  ///< What outputs.npz holds.
};

/// Where the workers of a run put the outputs of their samples. The sizes may depend on the data,
/// so they go to a scratch file in any order, and are laid out once all are known.
class OutputStore {
 public:
  /// For files that are staged in `out`, or for tensors in memory if that is null.
  OutputStore(const Network& network, const Dataset& dataset, const OutputFolder* out);

  /// One pass, as Network::run_all gives it.
  void write(size_t first_sample, const std::vector<Tensor>& outputs) const;

  /// Writes the files and gives nothing, or else gives the tensors.
  StoredOutputs finish() const;

 private:
  using Visit = std::function<void(const Shape& shape, uint64_t offset)>;
  using Sink = std::function<void(std::span<const uint8_t>)>;

  /// A whole array, whose bytes come in order.
  struct Array {
    std::string name;
    DType type;
    Shape shape;
    std::function<void(const Sink&)> read;
  };

  uint64_t& record_offset(size_t first_sample, size_t output) const;
  void for_each_record(size_t output, const Visit& visit) const;
  void add_arrays(size_t output, std::vector<Array>& arrays) const;
  Array without_batch_axis(Array array) const;
  static Tensor in_memory(const Array& array);
  static void write_array(const Array& array, const Path& path);

  Network network_;
  std::vector<OutputSpec> specs_;
  size_t samples_;
  bool keeps_batch_axis_;
  const OutputFolder* out_;
  File scratch_;
  SharedMemory offsets_;  ///< The scratch file's end, and then each record's place in it.
};

}  // namespace bitfold
