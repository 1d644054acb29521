#pragma once

#include <functional>
#include <map>
#include <string>

#include <onnx/defs/parser.h>

#include "bitfold/compiler/model.hpp"
#include "common/files.hpp"
#include "common/random.hpp"
#include "tests/support/test_support.hpp"
#include "tests/sw/data/values.hpp"

namespace bitfold::test {

/// Whole numbers from `least` to `most`.
inline Tensor random_tensor(DType type, const Shape& shape, int least, int most,
                            uint64_t seed = 1) {
  Random random(seed);
  std::vector<float> values(element_count(shape));
  for (float& x : values)
    x = static_cast<float>(least + static_cast<int>(random.below(most - least + 1)));
  return tensor_of(type, shape, values);
}

/// A model written in ONNX's textual syntax.
class OnnxText {
 public:
  /// `graph` starts at the list of inputs. An operator "microsoft_X" is com.microsoft's X,
  /// and so on for "brevitas", "ml" and "qonnx".
  explicit OnnxText(const std::string& graph, int opset = 13) {
    const std::string text =
        "<ir_version: 8, opset_import: [\"\": " + std::to_string(opset) + "]> g " + graph;
    const auto status = onnx::OnnxParser::Parse(proto, text.c_str());
    EXPECT_TRUE(status.IsOK()) << status.ErrorMessage();
    for (auto& node : *proto.mutable_graph()->mutable_node()) {
      const size_t end = node.op_type().find('_');
      if (end == std::string::npos) continue;
      static const std::map<std::string, std::string> domains{{"brevitas", "onnx.brevitas"},
                                                              {"microsoft", "com.microsoft"},
                                                              {"ml", "ai.onnx.ml"},
                                                              {"qonnx", "qonnx.custom_op.general"}};
      node.set_domain(domains.at(node.op_type().substr(0, end)));
      node.set_op_type(node.op_type().substr(end + 1));
    }
  }

  /// Adds an initializer.
  OnnxText& with(const std::string& name, const Tensor& value) {
    constexpr int kCodes[] = {1, 11, 10, 3, 2, 5, 4, 6, 12, 7, 13, 9};  // In the order of DType.
    onnx::TensorProto& tensor = *proto.mutable_graph()->add_initializer();
    tensor.set_name(name);
    tensor.set_data_type(kCodes[static_cast<size_t>(value.type())]);
    for (const int64_t extent : value.shape()) tensor.add_dims(extent);
    tensor.set_raw_data(std::string(text_of(value.bytes())));
    return *this;
  }

  onnx::TensorProto& initializer(int index) {
    return *proto.mutable_graph()->mutable_initializer(index);
  }

  Model import(const ImportOptions& options = {}) const {
    return import_model(scratch.write("model.onnx", proto.SerializeAsString()), options);
  }

  /// The float model's result for one sample.
  std::vector<double> run(const std::vector<float>& sample) const {
    const Model model = import();
    const InputSpec spec = model.input_spec();
    return values_of(FloatModel(model, {}).run(
        tensor_of(spec.type, with_first_axis(1, spec.sample_shape), sample)));
  }

  std::string refusal() const {
    std::string message = input_error_of([&] { FloatModel(import(), {}); });
    EXPECT_THAT(message, testing::StartsWith((scratch / "model.onnx").string() + ": "));
    return message;
  }

  onnx::ModelProto proto;
  Scratch scratch;
};

}  // namespace bitfold::test
