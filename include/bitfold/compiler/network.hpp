#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "bitfold/common/path.hpp"
#include "bitfold/compiler/layer.hpp"
#include "bitfold/compiler/samples.hpp"

namespace bitfold {

/// Work outside the PEs. A layer's own appears under its name, with the ops "Quantize" and
/// "Requantize"; the second covers gathering the vectors and scaling the sums.
struct HostNode {
  std::string name;
  std::string op;
  uint64_t operations = 0;  ///< Element operations for one sample.

  bool operator==(const HostNode&) const = default;
};

/// What the host has done in a run, beside adding up the PEs' partial sums.
struct HostWork {
  uint64_t operations = 0;       ///< Element operations, the MACs below among them.
  uint64_t activation_macs = 0;  ///< In products of two activations, as in attention.
  uint64_t weight_macs = 0;      ///< In layers that are placed on the host.

  void add(const HostWork& other);
  bool operator==(const HostWork&) const = default;
};

/// What one output of a network gives.
struct OutputSpec {
  std::string name;
  DType type = DType::kFloat32;
  Shape sample_shape;   ///< Without the batch axis.
  bool varies = false;  ///< Its size depends on the data, and `sample_shape` is only an example.
};

struct NetworkParts;

/// A quantised network: integer layers for a ProductEngine, and the host operators around them.
/// It never changes, and copies are cheap.
class Network {
 public:
  /// Measures the host's work and each layer's vectors by one dry run.
  static Network assemble(NetworkParts parts);

  const std::vector<Layer>& layers() const;
  const std::vector<HostNode>& host_nodes() const;
  std::vector<InputSpec> input_specs() const;
  std::vector<OutputSpec> output_specs() const;

  /// Of the first input and the first output.
  InputSpec input_spec() const;
  DType output_type() const;
  Shape output_sample_shape() const;

  bool is_matrix() const;
  bool synthetic_weights() const;

  /// Whether calibration samples set any range. False for a matrix, an already quantised
  /// network, or ranges taken at run time.
  bool is_calibrated() const;

  /// The most bytes that one sample's tensors take at once. 0 for a deserialised network.
  uint64_t sample_memory_bytes() const;

  /// The first output of a network with one input. The first axis counts samples.
  Tensor run(const Tensor& samples, ProductEngine& engine) const;

  /// Takes the samples of every input and gives those of every output, in the model's order. Each
  /// output keeps its batch axis behind the axis of samples, and is padded with zeros where the
  /// samples' sizes differ. Adds to `work`, if that is given.
  std::vector<Tensor> run_all(const std::vector<Tensor>& inputs, ProductEngine& engine,
                              HostWork* work = nullptr) const;

  Bytes serialize() const;
  static Network deserialize(std::span<const uint8_t> bytes, const Path& for_messages);

  /// For the compiler itself.
  const NetworkParts& parts() const { return *parts_; }

 private:
  explicit Network(NetworkParts parts);

  std::shared_ptr<const NetworkParts> parts_;
};

}  // namespace bitfold
