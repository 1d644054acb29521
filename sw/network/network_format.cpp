// A stored network. `transfer` gives the order of the fields for writing and reading alike.
// Numbers are little-endian; a list or a text is a 32-bit count and then its items.
// Version 1 had one input, one output, no branches, and no bits for each layer.
#include <algorithm>

#include "common/files.hpp"
#include "common/text.hpp"
#include "sw/graph/control_flow.hpp"
#include "sw/graph/ops/layer_ops.hpp"
#include "sw/network/network_parts.hpp"

namespace bitfold {
namespace {

constexpr std::string_view kNetworkMagic = "bitfold network\n";
constexpr uint32_t kNetworkVersion = 2;
constexpr int kMaxBranchDepth = 64;

template <class T, class Plain>
concept MaybeConst = std::same_as<std::remove_const_t<T>, Plain>;

void transfer(auto& io, MaybeConst<InputPort> auto& x) {
  io(x.name, x.type, x.sample_shape, x.graph_shape);
}

void transfer(auto& io, MaybeConst<OutputPort> auto& x) {
  io(x.name, x.type, x.graph_shape, x.varies, x.meaning, x.class_axis);
}

void transfer(auto& io, MaybeConst<Signature> auto& x) {
  io(x.inputs, x.outputs, x.is_matrix);
}

void transfer(auto& io, MaybeConst<Node> auto& x) {
  io(x.name, x.op, x.inputs, x.outputs, x.attributes);
  if (io.version > 1) io(x.branches);
}

void transfer(auto& io, MaybeConst<Branch> auto& x) {
  if (++io.depth > kMaxBranchDepth) throw InputError("branches nest over {} deep", kMaxBranchDepth);
  io(x.inputs, x.outputs, x.nodes);
  --io.depth;
}

void transfer(auto& io, MaybeConst<Graph> auto& x) {
  io(x.opset, x.value_count, x.inputs, x.outputs, x.nodes, x.constants);
}

void transfer(auto& io, MaybeConst<Layer> auto& x) {
  io(x.name, x.op, x.vectors_per_sample, x.weights.group_rows, x.weights.cols, x.weights.groups,
     x.weights.values);
  if (io.version > 1) io(x.weight_bits, x.input_bits);
}

void transfer(auto& io, MaybeConst<HostNode> auto& x) {
  io(x.name, x.op, x.operations);
}

template <class T>
concept Sequence = requires(T list) {
  list.resize(0);
};
template <class T>
concept Mapping = requires {
  typename T::mapped_type;
};

class NetworkWriter {
 public:
  uint32_t version = kNetworkVersion;
  int depth = 0;
  Bytes bytes{kNetworkMagic.begin(), kNetworkMagic.end()};

  void operator()(const auto&... fields) { (write(fields), ...); }

 private:
  void append(const void* data, size_t size) {
    const auto* begin = static_cast<const uint8_t*>(data);
    bytes.insert(bytes.end(), begin, begin + size);
  }

  template <class T>
  void write(const T& x) {
    if constexpr (std::is_scalar_v<T>) {
      append(&x, sizeof x);
    } else if constexpr (std::is_same_v<T, Tensor>) {
      (*this)(x.type(), x.shape());
      append(x.bytes().data(), x.bytes().size());
    } else if constexpr (Mapping<T>) {
      write(static_cast<uint32_t>(x.size()));
      for (const auto& [key, value] : x) (*this)(key, value);
    } else if constexpr (Sequence<T>) {
      write(static_cast<uint32_t>(x.size()));
      if constexpr (std::is_scalar_v<typename T::value_type>) {
        append(x.data(), x.size() * sizeof x[0]);
      } else {
        for (const auto& item : x) write(item);
      }
    } else {
      transfer(*this, x);
    }
  }
};

constexpr bool last_of(bool /*type*/) {
  return true;
}
constexpr DType last_of(DType /*type*/) {
  return static_cast<DType>(kDTypeCount - 1);
}
constexpr Meaning last_of(Meaning /*type*/) {
  return Meaning::kClasses;
}

/// Never allocates for a count that the remaining bytes do not bear out.
class NetworkReader {
 public:
  uint32_t version = 0;
  int depth = 0;

  explicit NetworkReader(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  void operator()(auto&... fields) { (read(fields), ...); }
  size_t position() const { return position_; }

 private:
  std::span<const uint8_t> next_bytes(size_t size) {
    if (size > bytes_.size() - position_) throw InputError("the data is truncated");
    position_ += size;
    return bytes_.subspan(position_ - size, size);
  }

  template <class T>
  T next() {
    T value{};
    read(value);
    return value;
  }

  template <class T>
  void read(T& x) {
    if constexpr (std::is_same_v<T, bool> || std::is_enum_v<T>) {
      const uint8_t code = next_bytes(1)[0];
      if (code > static_cast<uint8_t>(last_of(x))) throw InputError("bad code {}", code);
      x = static_cast<T>(code);
    } else if constexpr (std::is_scalar_v<T>) {
      std::memcpy(&x, next_bytes(sizeof x).data(), sizeof x);
    } else if constexpr (std::is_same_v<T, Tensor>) {
      const auto type = next<DType>();
      const auto shape = next<Shape>();
      const auto content = next_bytes(element_count(shape) * size_of(type));
      x = Tensor::uninitialized(type, shape);
      std::ranges::copy(content, x.bytes().begin());
    } else if constexpr (Mapping<T>) {
      for (auto left = next<uint32_t>(); left > 0; --left) read(x[next<typename T::key_type>()]);
    } else if constexpr (Sequence<T>) {
      const size_t count = next<uint32_t>();
      if constexpr (std::is_scalar_v<typename T::value_type>) {
        const auto content = next_bytes(count * sizeof x[0]);
        x.resize(count);
        std::copy_n(content.data(), content.size(), reinterpret_cast<uint8_t*>(x.data()));
      } else {
        while (x.size() < count) read(x.emplace_back());
      }
    } else {
      transfer(*this, x);
    }
  }

  std::span<const uint8_t> bytes_;
  size_t position_ = kNetworkMagic.size();
};

void check_stored_layer(const Layer& layer) {
  const WeightMatrix& w = layer.weights;
  const size_t size = w.values.size();
  if (w.group_rows == 0 || w.cols == 0 || w.groups == 0 || w.cols % w.groups != 0 ||
      w.cols > size || w.group_rows > size || w.group_rows * w.cols != size ||
      layer.vectors_per_sample > uint64_t{kMaxTensorElements} * kMaxTrips ||
      std::min(layer.weight_bits, layer.input_bits) < 0 ||
      std::max(layer.weight_bits, layer.input_bits) > 8) {
    throw InputError("the sizes of layer '{}' do not agree", printable(layer.name));
  }
}

/// Version 1 stored no names.
Signature read_first_signature(NetworkReader& read) {
  InputPort input{"input"};
  OutputPort output{"output"};
  bool has_batch_axis = false;
  bool is_matrix = false;
  read(input.type, input.sample_shape, has_batch_axis, output.type, output.graph_shape, is_matrix);
  input.graph_shape = input.sample_shape;
  for (Shape* shape : {&input.graph_shape, &output.graph_shape}) {
    if (has_batch_axis) *shape = with_first_axis(1, *shape);
  }
  return {{input}, {output}, is_matrix};
}

void check_stored_ports(const Signature& signature, const Graph& graph) {
  const size_t most = signature.is_matrix ? 1 : SIZE_MAX;
  bool agree = !graph.inputs.empty() && !graph.outputs.empty() && graph.value_count <= kMaxValues &&
               std::max(graph.inputs.size(), graph.outputs.size()) <= most &&
               graph.inputs.size() == signature.inputs.size() &&
               graph.outputs.size() == signature.outputs.size();
  for (const InputPort& port : signature.inputs)
    agree &= element_count(port.sample_shape) == element_count(port.graph_shape);
  for (const OutputPort& port : signature.outputs) {
    element_count(port.graph_shape);
    agree &= port.class_axis >= -1 && port.class_axis < std::ssize(port.graph_shape);
  }
  if (!agree) throw InputError("the graph and its inputs and outputs do not agree");
}

void check_stored_graph(const Graph& graph, size_t layer_count) {
  size_t next_layer = 0;
  bool in_order = true;
  for_each_node(graph.nodes, [&](const Node& node) {
    if (node.op == kLayerProduct)
      in_order &= node.integer("layer") == static_cast<int64_t>(next_layer++);
  });
  if (!in_order || next_layer != layer_count)
    throw InputError("the graph and the layers do not agree");
}

}  // namespace

Bytes encode_network(const NetworkParts& parts) {
  NetworkWriter write;
  size_t weight_bytes = 0;
  for (const Layer& layer : parts.layers) weight_bytes += layer.weights.values.size();
  write.bytes.reserve(weight_bytes + weight_bytes / 8);
  write(kNetworkVersion, parts.signature, parts.synthetic_weights, parts.is_calibrated,
        parts.interpreter.graph(), parts.host_nodes, parts.layers, parts.data_decides_work,
        parts.chosen_settings, parts.held_back_error);
  return std::move(write.bytes);
}

NetworkParts decode_network(std::span<const uint8_t> bytes) {
  if (!text_of(bytes).starts_with(kNetworkMagic)) throw InputError("is not a stored network");
  NetworkReader read(bytes);
  NetworkParts parts{.interpreter = Interpreter(Graph())};
  Graph graph;
  try {
    read(read.version);
    if (read.version < 1 || read.version > kNetworkVersion) {
      throw InputError("network format {} is not supported; compile the model again", read.version);
    }
    if (read.version == 1) {
      parts.signature = read_first_signature(read);
    } else {
      read(parts.signature);
    }
    read(parts.synthetic_weights, parts.is_calibrated, graph, parts.host_nodes, parts.layers);
    if (read.version > 1)
      read(parts.data_decides_work, parts.chosen_settings, parts.held_back_error);
    if (read.position() != bytes.size()) throw InputError("the data goes on after the network");
  } catch (const InputError& error) {
    throw InputError("byte {}: {}", read.position(), error.what());
  }
  check_stored_ports(parts.signature, graph);
  std::ranges::for_each(parts.layers, check_stored_layer);
  check_stored_graph(graph, parts.layers.size());
  parts.interpreter = Interpreter(std::move(graph));
  return parts;
}

}  // namespace bitfold
