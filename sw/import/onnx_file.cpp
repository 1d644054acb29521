#include "sw/import/onnx_file.hpp"

#include <onnx/onnx_pb.h>

#include "bitfold/common/error.hpp"
#include "common/memory_limit.hpp"
#include "common/text.hpp"
#include "sw/data/arrays/zip_archive.hpp"
#include "sw/data/foreign_format.hpp"
#include "sw/data/onnx_tensor.hpp"
#include "sw/import/sort_nodes.hpp"

namespace bitfold {
namespace {

using onnx::AttributeProto;
using NodeProtos = google::protobuf::RepeatedPtrField<onnx::NodeProto>;
using AttributeProtos = std::map<std::string, const AttributeProto*>;

void refuse_foreign(const Path& path, const std::optional<ForeignFormat>& format,
                    std::string_view verb) {
  if (!format) return;
  throw InputError("{}: {} {}; bitfold reads ONNX, so {}", path.string(), verb, format->name,
                   format->to_onnx);
}

onnx::ModelProto parse_model(const Path& path) {
  refuse_foreign(path, foreign_format_by_content(path), "is");
  require_memory(2 * std::min(size_of_file(path), kMaxOnnxBytes), path.string() + ": reading it");
  const Bytes content = read_file(path, kMaxOnnxBytes);
  if (content.empty()) throw InputError("{}: the file is empty", path.string());
  onnx::ModelProto model;
  const bool parsed = model.ParseFromArray(content.data(), static_cast<int>(content.size()));
  if (parsed && !model.graph().output().empty()) return model;
  refuse_foreign(path, foreign_format_by_extension(path), "seems to be");
  const bool packed = looks_like_zip(text_of(content)) || text_of(content).starts_with("\x1f\x8b");
  throw InputError("{}: {}", path.string(),
                   packed   ? "is a compressed archive; unpack the ONNX file first"
                   : parsed ? "holds no graph with an output"
                            : "is not an ONNX file, or is truncated or damaged");
}

std::string qualified_name(const std::string& domain, const std::string& name) {
  return domain.empty() || domain == "ai.onnx" ? name : domain + "." + name;
}

Declaration declaration_of(const onnx::ValueInfoProto& info) {
  const auto& tensor = info.type().tensor_type();
  Declaration declaration{info.name(), tensor.elem_type()};
  if (!tensor.has_shape()) return declaration;
  declaration.shape.emplace();
  for (const auto& dim : tensor.shape().dim()) {
    declaration.shape->push_back(dim.dim_value() > 0 ? dim.dim_value() : -1);
  }
  return declaration;
}

/// The names that one graph, branch or call of a function can see.
struct NameScope {
  const NameScope* outer = nullptr;
  const AttributeProtos* arguments = nullptr;  ///< Of the function being inlined.
  std::string prefix;                          ///< Of its nodes' names.
  int depth = 0;
  std::map<std::string, ValueId> values;

  ValueId find(const std::string& name) const {
    if (name.empty()) return kNoValue;
    if (const auto found = values.find(name); found != values.end()) return found->second;
    if (outer == nullptr) throw InputError("nothing defines the value '{}'", printable(name));
    return outer->find(name);
  }
};

class OnnxReader {
 public:
  OnnxReader(onnx::ModelProto& model, Path folder) : model_(model), folder_(std::move(folder)) {}

  OnnxFile read() {
    read_opset();
    for (const auto& entry : model_.metadata_props()) file_.metadata[entry.key()] = entry.value();
    for (const auto& function : model_.functions()) {
      const std::string name = qualified_name(function.domain(), function.name());
      if (!functions_.emplace(name, &function).second) {
        throw InputError("function '{}' is defined twice", printable(name));
      }
    }
    NameScope scope;
    for (auto& tensor : *model_.mutable_graph()->mutable_initializer()) {
      read_initializer(tensor, scope);
      std::string().swap(*tensor.mutable_raw_data());  // Weights are not held twice.
    }
    for (const auto& input : model_.graph().input()) {
      if (scope.values.contains(input.name())) continue;  // Old files list initializers here too.
      file_.graph.inputs.push_back(define(input.name(), scope));
      file_.inputs.push_back(declaration_of(input));
    }
    Branch body = read_body(model_.graph(), scope);
    file_.graph.nodes = std::move(body.nodes);
    file_.graph.outputs = body.outputs;
    for (const auto& output : model_.graph().output())
      file_.outputs.push_back(declaration_of(output));
    return std::move(file_);
  }

 private:
  void read_opset() {
    // A model of classical machine learning may import its own domain alone.
    int64_t version = model_.opset_import().empty() ? 0 : kNewestOpset;
    for (const auto& set : model_.opset_import()) {
      if (qualified_name(set.domain(), "").empty()) version = set.version();
    }
    if (version < kOldestOpset || version > kNewestOpset) {
      throw InputError("opset {} is not supported; export with one from {} to {}", version,
                       kOldestOpset, kNewestOpset);
    }
    file_.graph.opset = static_cast<int>(version);
  }

  ValueId define(const std::string& name, NameScope& scope) {
    const ValueId id = file_.graph.new_value();
    if (!scope.values.emplace(name, id).second)
      throw InputError("the value '{}' is defined twice", printable(name));
    return id;
  }

  Tensor read_tensor(const onnx::TensorProto& proto) {
    Tensor tensor = decode_tensor(proto, folder_);
    tensor_bytes_ += tensor.size() * size_of(tensor.type());
    if (tensor_bytes_ > kMaxGraphBytes)
      throw InputError("the tensors are above the limit of {} bytes", kMaxGraphBytes);
    return tensor;
  }

  void set_constant(ValueId id, const std::string& name, Tensor value, int type) {
    file_.graph.constants[id] = std::move(value);
    file_.constant_names[id] = name;
    if (packed_bits(type)) packed_types_[id] = type;
  }

  void read_initializer(const onnx::TensorProto& proto, NameScope& scope) {
    Tensor value = at_place(fmt::format("tensor '{}'", printable(proto.name())),
                            [&] { return read_tensor(proto); });
    set_constant(define(proto.name(), scope), proto.name(), std::move(value), proto.data_type());
  }

  Branch read_body(const onnx::GraphProto& graph, NameScope& scope) {
    if (!graph.sparse_initializer().empty())
      throw InputError("sparse initializers are not supported");
    Branch body;
    read_nodes(graph.node(), scope, body.nodes);
    sort_nodes(body.nodes);
    for (const auto& output : graph.output()) {
      if (output.name().empty()) throw InputError("an output has no name");
      body.outputs.push_back(scope.find(output.name()));
    }
    return body;
  }

  void read_nodes(const NodeProtos& protos, NameScope& scope, std::vector<Node>& nodes) {
    if (scope.depth > kMaxGraphNesting)
      throw InputError("functions and branches nest over {} deep", kMaxGraphNesting);
    for (const auto& proto : protos) {
      for (const std::string& name : proto.output()) {
        if (!name.empty()) define(name, scope);
      }
    }
    for (const auto& proto : protos) {
      if (++node_count_ > kMaxNodes) throw InputError("the graph has over {} nodes", kMaxNodes);
      const std::string& name =
          proto.name().empty() && !proto.output().empty() ? proto.output(0) : proto.name();
      constexpr size_t kLongestName = 200;
      Node node{printable((scope.prefix + name).substr(0, kLongestName)),
                qualified_name(proto.domain(), proto.op_type())};
      at_place(node.place(), [&] { read_node(proto, scope, node, nodes); });
    }
  }

  void read_node(const onnx::NodeProto& proto, const NameScope& scope, Node& node,
                 std::vector<Node>& nodes) {
    for (const std::string& name : proto.input()) node.inputs.push_back(scope.find(name));
    for (const std::string& name : proto.output()) node.outputs.push_back(scope.find(name));
    AttributeProtos attributes;
    for (const AttributeProto& attribute : proto.attribute()) {
      if (attribute.ref_attr_name().empty()) {
        attributes[attribute.name()] = &attribute;
      } else if (scope.arguments != nullptr &&
                 scope.arguments->contains(attribute.ref_attr_name())) {
        attributes[attribute.name()] = scope.arguments->at(attribute.ref_attr_name());
      }
    }
    if (const auto function = functions_.find(node.op); function != functions_.end()) {
      return inline_function(*function->second, node, attributes, scope.depth, nodes);
    }
    read_branches(attributes, scope, node);
    for (const auto& [name, attribute] : attributes) {
      if (auto value = read_attribute(*attribute)) node.attributes[name] = std::move(*value);
    }
    if (node.op == "Constant") {
      if (node.attributes.size() != 1 || node.outputs.size() != 1 || node.outputs[0] == kNoValue) {
        throw InputError("must have one dense numeric value and one output");
      }
      return set_constant(node.outputs[0], proto.output(0), node.attributes.begin()->second,
                          attributes.begin()->second->t().data_type());
    }
    // Once widened, the zero point no longer tells where to saturate.
    if (node.op == "QuantizeLinear" && packed_types_.contains(node.input(2))) {
      node.attributes["output_dtype"] = integer_attribute(packed_types_[node.input(2)]);
    }
    if (node.op.ends_with(".GatherBlockQuantized") && packed_types_.contains(node.input(0)))
      node.attributes[kWidenedTable] = integer_attribute(1);
    nodes.push_back(std::move(node));
  }

  std::optional<Tensor> read_attribute(const AttributeProto& proto) {
    if (proto.has_t()) return read_tensor(proto.t());
    if (proto.type() == AttributeProto::INTS || !proto.ints().empty()) {
      return Tensor::of_integers({proto.ints().begin(), proto.ints().end()});
    }
    if (proto.type() == AttributeProto::FLOATS || !proto.floats().empty()) {
      return Tensor::of_floats({proto.floats().begin(), proto.floats().end()});
    }
    if (proto.type() == AttributeProto::INT || proto.has_i()) return integer_attribute(proto.i());
    if (proto.type() == AttributeProto::FLOAT || proto.has_f()) return float_scalar(proto.f());
    if (proto.has_s()) return text_attribute(proto.s());
    if (!proto.strings().empty())
      return text_attribute(join({proto.strings().begin(), proto.strings().end()}, ","));
    return std::nullopt;
  }

  void read_branches(const AttributeProtos& attributes, const NameScope& scope, Node& node) {
    std::vector<const char*> keys;
    if (node.op == "If") keys = {"then_branch", "else_branch"};
    if (node.op == "Loop" || node.op == "Scan") keys = {"body"};
    for (const char* key : keys) {
      if (!attributes.contains(key)) throw InputError("attribute '{}' is missing", key);
      const onnx::GraphProto& graph = attributes.at(key)->g();
      NameScope inner{&scope, scope.arguments, scope.prefix, scope.depth + 1};
      for (const auto& tensor : graph.initializer()) read_initializer(tensor, inner);
      ValueIds inputs;
      for (const auto& input : graph.input()) {
        if (!inner.values.contains(input.name())) inputs.push_back(define(input.name(), inner));
      }
      node.branches.emplace_back(read_body(graph, inner)).inputs = std::move(inputs);
    }
  }

  void inline_function(const onnx::FunctionProto& function, const Node& call,
                       AttributeProtos& arguments, int depth, std::vector<Node>& nodes) {
    // Default attributes are field 11, which Debian's ONNX does not know.
    google::protobuf::RepeatedPtrField<AttributeProto> defaults;
    for (int i = 0; i < function.unknown_fields().field_count(); ++i) {
      const auto& field = function.unknown_fields().field(i);
      if (field.number() != 11 || field.type() != field.TYPE_LENGTH_DELIMITED) continue;
      AttributeProto* value = defaults.Add();
      if (value->ParseFromString(field.length_delimited())) arguments.emplace(value->name(), value);
    }
    NameScope scope{nullptr, &arguments, call.name + "/", depth + 1};
    for (int i = 0; i < function.input_size(); ++i) scope.values[function.input(i)] = call.input(i);
    read_nodes(function.node(), scope, nodes);
    if (std::ssize(call.outputs) > function.output_size())
      throw InputError("has more outputs than its function");
    for (size_t i = 0; i < call.outputs.size(); ++i) {
      nodes.push_back({call.name, "Identity", {scope.find(function.output(i))}, {call.outputs[i]}});
    }
  }

  onnx::ModelProto& model_;
  Path folder_;
  OnnxFile file_;
  std::map<std::string, const onnx::FunctionProto*> functions_;
  std::map<ValueId, int> packed_types_;
  size_t node_count_ = 0;
  uint64_t tensor_bytes_ = 0;
};

}  // namespace

OnnxFile read_onnx(const Path& path) {
  auto model = parse_model(path);
  return at_place(path.string(), [&] { return OnnxReader(model, path.parent_path()).read(); });
}

}  // namespace bitfold
