#include "bitfold/compiler/network.hpp"

#include <algorithm>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "common/text.hpp"
#include "sw/layer/layer_checks.hpp"
#include "sw/network/host_work.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {
namespace {

/// Gives zeros, unless it is to pass the products on.
class VectorCounter : public ProductEngine {
 public:
  VectorCounter(std::vector<Layer>& layers, ProductEngine* engine)
      : layers_(layers), engine_(engine) {
    for (Layer& layer : layers_) layer.vectors_per_sample = 0;
  }

  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override {
    layers_[layer].vectors_per_sample += inputs.count;
    if (engine_ != nullptr) return engine_->multiply(layer, inputs, sums);
    std::ranges::fill(sums, 0);
  }

 private:
  std::vector<Layer>& layers_;
  ProductEngine* engine_;
};

void measure_example(NetworkParts& parts) {
  const bool data_decides = parts.data_decides_work;
  const Graph& graph = parts.interpreter.graph();
  std::map<const Node*, size_t> numbers;
  parts.host_nodes.clear();
  for_each_node(graph.nodes, [&](const Node& node) {
    if (parts.signature.is_matrix || !node.branches.empty()) return;
    numbers[&node] = parts.host_nodes.size();
    parts.host_nodes.push_back({node.name, host_op_name(node)});
  });
  const auto observe = [&](const Call& call, const Outputs& outputs) {
    if (const auto number = numbers.find(&call.node); number != numbers.end())
      parts.host_nodes[number->second].operations += host_work_of(graph, call, outputs).operations;
  };
  std::optional<ReferenceEngine> reference;
  if (data_decides) reference.emplace(parts.layers);
  VectorCounter counter(parts.layers, reference ? &*reference : nullptr);
  try {
    run_samples(parts.interpreter, parts.signature, parts.example,
                {parts.layers, &counter, !data_decides}, observe);
  } catch (const InputError&) {
    // Zeros may take a path that no real sample does. A run counts for itself, and reports errors.
    if (!data_decides) throw;
  }
}

}  // namespace

Network::Network(NetworkParts parts)
    : parts_(std::make_shared<const NetworkParts>(std::move(parts))) {}

Network Network::assemble(NetworkParts parts) {
  const LongStep step("counting the work of one sample");
  at_place(parts.source.string(), [&] {
    std::ranges::for_each(parts.layers, check_sums_fit);
    measure_example(parts);
  });
  return Network(std::move(parts));
}

const std::vector<Layer>& Network::layers() const {
  return parts_->layers;
}

const std::vector<HostNode>& Network::host_nodes() const {
  return parts_->host_nodes;
}

std::vector<InputSpec> Network::input_specs() const {
  return parts_->signature.input_specs();
}

std::vector<OutputSpec> Network::output_specs() const {
  const Signature& signature = parts_->signature;
  std::vector<OutputSpec> specs;
  for (const OutputPort& port : signature.outputs)
    specs.push_back(
        {port.name, port.type, signature.sample_shape_of(port.graph_shape), port.varies});
  return specs;
}

InputSpec Network::input_spec() const {
  return input_specs()[0];
}

DType Network::output_type() const {
  return output_specs()[0].type;
}

Shape Network::output_sample_shape() const {
  return output_specs()[0].sample_shape;
}

bool Network::is_matrix() const {
  return parts_->signature.is_matrix;
}

bool Network::synthetic_weights() const {
  return parts_->synthetic_weights;
}

bool Network::is_calibrated() const {
  return parts_->is_calibrated;
}

uint64_t Network::sample_memory_bytes() const {
  return parts_->sample_memory_bytes;
}

Tensor Network::run(const Tensor& samples, ProductEngine& engine) const {
  return first_output(parts_->signature, run_all({samples}, engine));
}

std::vector<Tensor> Network::run_all(const std::vector<Tensor>& inputs, ProductEngine& engine,
                                     HostWork* work) const {
  Interpreter::Observer observe;
  if (work != nullptr && !is_matrix()) {
    observe = [&](const Call& call, const Outputs& outputs) {
      work->add(host_work_of(parts_->interpreter.graph(), call, outputs));
    };
  }
  return at_place(parts_->source.native(), [&] {
    return run_samples(parts_->interpreter, parts_->signature, inputs, {parts_->layers, &engine},
                       observe);
  });
}

Bytes Network::serialize() const {
  return encode_network(*parts_);
}

Network Network::deserialize(std::span<const uint8_t> bytes, const Path& for_messages) {
  NetworkParts parts = at_place(for_messages.string(), [&] { return decode_network(bytes); });
  at_place(for_messages.string(), [&] { std::ranges::for_each(parts.layers, check_sums_fit); });
  parts.source = for_messages;
  return Network(std::move(parts));
}

}  // namespace bitfold
