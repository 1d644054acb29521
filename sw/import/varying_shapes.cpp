#include "sw/import/varying_shapes.hpp"

#include <algorithm>
#include <set>

namespace bitfold {

bool data_decides_size(const Node& node, const Graph& graph) {
  static const std::map<std::string, std::vector<size_t>> deciding_inputs{
      {"AffineGrid", {1}},
      {"BlackmanWindow", {0}},
      {"CenterCropPad", {1}},
      {"Col2Im", {1, 2}},
      {"Compress", {1}},
      {"ConstantOfShape", {0}},
      {"DFT", {1, 2}},
      {"Expand", {1}},
      {"HammingWindow", {0}},
      {"HannWindow", {0}},
      {"MaxUnpool", {2}},
      {"MelWeightMatrix", {0, 1}},
      {"NonMaxSuppression", {0, 1, 2, 3, 4}},
      {"NonZero", {0}},
      {"OneHot", {1}},
      {"Pad", {1, 3}},
      {"Range", {0, 1, 2}},
      {"Reshape", {1}},
      {"Resize", {1, 2, 3}},
      {"STFT", {1, 3}},
      {"Slice", {1, 2, 3, 4}},
      {"Split", {1}},
      {"Squeeze", {1}},
      {"Tile", {1}},
      {"TopK", {1}},
      {"Unique", {0}},
      {"Unsqueeze", {1}},
      {"Upsample", {1}}};
  const auto is_computed = [&](size_t index) {
    return node.input(index) != kNoValue && graph.constant(node.input(index)) == nullptr;
  };
  if (node.op.starts_with("Reduce")) return is_computed(1);
  const auto found = deciding_inputs.find(node.op);
  return found != deciding_inputs.end() && std::ranges::any_of(found->second, is_computed);
}

bool is_rewritten_for_any_size(const std::string& op) {
  static const std::set<std::string> ops{"Attention",
                                         "BatchNormalization",
                                         "Conv",
                                         "ConvInteger",
                                         "ConvTranspose",
                                         "Gemm",
                                         "MatMul",
                                         "MatMulInteger",
                                         "QLinearConv",
                                         "QLinearMatMul",
                                         "RotaryEmbedding",
                                         "ai.onnx.ml.ArrayFeatureExtractor",
                                         "ai.onnx.ml.Normalizer",
                                         "ai.onnx.ml.Scaler",
                                         "com.microsoft.BiasGelu",
                                         "com.microsoft.FastGelu",
                                         "com.microsoft.GroupQueryAttention",
                                         "com.microsoft.MatMulNBits",
                                         "com.microsoft.RotaryEmbedding",
                                         "com.microsoft.SkipSimplifiedLayerNormalization",
                                         "com.microsoft.FusedConv",
                                         "com.microsoft.FusedGemm",
                                         "com.microsoft.FusedMatMul",
                                         "com.microsoft.QLinearAdd",
                                         "com.microsoft.QLinearMul",
                                         "com.microsoft.SkipLayerNormalization"};
  return ops.contains(op) || op.ends_with("Quant");  // QONNX's, under any of its domains.
}

}  // namespace bitfold
