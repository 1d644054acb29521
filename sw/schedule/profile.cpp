#include "sw/schedule/profile.hpp"

#include <optional>
#include <utility>

#include "sw/graph/ops/layer_ops.hpp"
#include "sw/import/varying_shapes.hpp"
#include "sw/network/host_work.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {
namespace {

class Profiler : public ProductEngine {
 public:
  Profiler(const NetworkParts& parts, size_t real_passes)
      : parts_(parts),
        graph_(parts.interpreter.graph()),
        weight_(1.0 / std::max<size_t>(real_passes, 1)),
        profile_{graph_, std::vector<Profile::Value>(graph_.value_count), graph_.constants,
                 std::vector<double>(graph_.nodes.size()),
                 std::vector<Profile::LayerUse>(parts.layers.size())} {
    if (real_passes > 0) reference_.emplace(parts.layers);
    for (const auto& [id, tensor] : graph_.constants) note(id, tensor);
    for (size_t n = 0; n < graph_.nodes.size(); ++n) {
      for (const ValueId id : reads_of(graph_.nodes[n])) last_reader_[id] = n;
    }
  }

  void run(const std::vector<Tensor>& inputs) {
    std::map<ValueId, Tensor> live;
    for (size_t i = 0; i < inputs.size(); ++i) {
      note(graph_.inputs[i], live[graph_.inputs[i]] = inputs[i]);
      profile_.values[graph_.inputs[i]].varies = parts_.signature.is_matrix;
    }
    for (size_t n = 0; n < graph_.nodes.size(); ++n) run_node(n, live);
  }

  Profile finish() {
    // A layer in a branch that was not taken still needs a place.
    for (size_t l = 0; l < profile_.layers.size(); ++l) {
      Profile::LayerUse& use = profile_.layers[l];
      if (use.vectors > 0) continue;
      use.vectors = static_cast<double>(std::max<uint64_t>(parts_.layers[l].vectors_per_sample, 1));
      use.products = 1;
    }
    return std::move(profile_);
  }

  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override {
    Profile::LayerUse& use = profile_.layers[layer];
    use.vectors += weight_ * static_cast<double>(inputs.count);
    use.products += weight_;
    use.is_signed = inputs.is_signed;
    const size_t rows = parts_.layers[layer].weights.rows();
    gathered_bytes_ += inputs.count * rows;
    if (!reference_) return void(std::ranges::fill(sums, 0));
    reference_->multiply(layer, inputs, sums);
    // Multiples of the golden ratio meet every part of a picture, whatever its width.
    const size_t count = std::min(inputs.count, kTypicalOfAProduct);
    for (size_t i = 0; i < count && use.typical.size() < kMostTypical * rows; ++i) {
      const size_t vector = count == inputs.count
                                ? i
                                : uint64_t{uint32_t(0x9E3779B9U * (i + 1))} * inputs.count >> 32;
      std::ranges::copy(inputs.values.subspan(vector * rows, rows), back_inserter(use.typical));
    }
  }

 private:
  static constexpr size_t kTypicalOfAProduct = 16;
  static constexpr size_t kMostTypical = 64;

  void note(ValueId id, const Tensor& tensor) {
    Profile::Value& value = profile_.values[id];
    value.type = tensor.type();
    value.shape = tensor.shape();
    value.bytes = std::max<uint64_t>(value.bytes, tensor.bytes().size());
  }

  void run_node(size_t n, std::map<ValueId, Tensor>& live) {
    const Node& node = graph_.nodes[n];
    const ValueIds reads = reads_of(node);
    bool varies = !node.branches.empty() || data_decides_size(node, graph_);
    bool can_run = true;
    for (const ValueId id : reads) {
      varies |= profile_.values[id].varies;
      can_run &= live.contains(id) || graph_.constants.contains(id);
    }
    Outputs outputs;
    try {
      if (can_run && (reference_ || !varies)) outputs = outputs_of(n, live);
    } catch (const InputError&) {
      // An example of zeros may take a path that no real sample does. A run reports real errors.
      if (!varies) throw;
    }
    for (const ValueId id : reads) {
      if (last_reader_[id] == n) live.erase(id);
    }
    if (node.op == kLayerQuantize && node.has("range") && !varies && node.outputs.size() > 1)
      profile_.constants[node.outputs[1]] = outputs[1];
    for (size_t i = 0; i < node.outputs.size(); ++i) {
      const ValueId id = node.outputs[i];
      if (id == kNoValue) continue;
      profile_.values[id].varies = varies;
      if (i < outputs.size()) note(id, live[id] = std::move(outputs[i]));
    }
  }

  Outputs outputs_of(size_t n, const std::map<ValueId, Tensor>& live) {
    return parts_.interpreter.run_node(
        n, [&](ValueId id) { return &live.at(id); }, {parts_.layers, this, !reference_},
        [&](const Call& call, const Outputs& outputs) {
          const uint64_t count =
              vector_operations(graph_, call, outputs, std::exchange(gathered_bytes_, 0));
          profile_.operations[n] += weight_ * static_cast<double>(count);
        });
  }

  const NetworkParts& parts_;
  const Graph& graph_;
  const double weight_;  // Of one pass in the means.
  Profile profile_;
  std::optional<ReferenceEngine> reference_;
  std::map<ValueId, size_t> last_reader_;
  uint64_t gathered_bytes_ = 0;
};

}  // namespace

Profile profile_network(const Network& network, size_t samples_per_pass, Samples* calibration) {
  constexpr size_t kMostSamples = 4;
  const NetworkParts& parts = network.parts();
  const Signature& signature = parts.signature;
  const size_t samples = calibration == nullptr || signature.is_matrix
                             ? 0
                             : std::min(calibration->count(), kMostSamples);
  Profiler profiler(parts, std::max<size_t>(samples, 1));
  for (size_t sample = 0; sample < samples; ++sample) {
    const std::vector<Tensor> inputs =
        signature.graph_inputs(calibration->read_inputs(sample, 1), 0);
    at_place(parts.source.string(), [&] { profiler.run(inputs); });
  }
  if (samples > 0) return profiler.finish();

  std::vector<Tensor> example = parts.example;
  const auto count = static_cast<int64_t>(samples_per_pass);
  for (size_t i = example.size(); i < signature.inputs.size(); ++i)
    example.emplace_back(signature.inputs[i].type,
                         with_first_axis(1, signature.inputs[i].sample_shape));
  at_place(parts.source.string(), [&] {
    if (!signature.is_matrix) return profiler.run(signature.graph_inputs(example, 0));
    profiler.run({Tensor(DType::kUint8, with_first_axis(count, signature.inputs[0].sample_shape))});
  });
  Profile profile = profiler.finish();
  for (Profile::LayerUse& use : profile.layers) use.typical.clear();
  return profile;
}

Profile profile_shapes(const Network& network, const std::vector<Tensor>& inputs) {
  Profiler profiler(network.parts(), 0);
  at_place(network.parts().source.string(), [&] { profiler.run(inputs); });
  return profiler.finish();
}

std::vector<uint32_t> layers_of(const Node& node) {
  std::vector<uint32_t> layers;
  const std::span<const Node> alone(&node, 1);
  for_each_node(alone, [&](const Node& each) {
    if (each.op == kLayerProduct) layers.push_back(static_cast<uint32_t>(each.integer("layer")));
  });
  return layers;
}

uint64_t vector_operations(const Graph& graph, const Call& call, const Outputs& outputs,
                           uint64_t gathered_bytes) {
  const uint64_t all = host_work_of(graph, call, outputs).operations;
  return call.node.has("kernel_shape") ? all - std::min(all, gathered_bytes) : all;
}

}  // namespace bitfold
