// The operators of ai.onnx.ml that surround a network or a linear model from scikit-learn.
#include <cmath>

#include "common/text.hpp"
#include "sw/import/spelling.hpp"

namespace bitfold {
namespace {

ValueId float_features(GraphBuilder& b, const Node& node) {
  return spell::cast(b, node.input(0), DType::kFloat32);
}

/// kNoValue if the attribute is missing or empty.
ValueId listed(GraphBuilder& b, const Node& node, std::string_view key) {
  return node.has(key) && node.attribute(key).size() > 0 ? b.constant(node.attribute(key))
                                                         : kNoValue;
}

ValueId as_matrix(GraphBuilder& b, ValueId x) {
  return b.shape(x).size() == 1 ? b.apply("Unsqueeze", {x}, spell::on_axes({0})) : x;
}

ValueId rewrite_array_feature_extractor(GraphBuilder& b, const Node& node) {
  return b.apply("Gather",
                 {as_matrix(b, node.input(0)), spell::reshape_after(b, node.input(1), 0, {-1})},
                 spell::on_axis(-1));
}

ValueId rewrite_binarizer(GraphBuilder& b, const Node& node) {
  const ValueId above =
      b.apply("Greater", {node.input(0), spell::real(b, node.real("threshold", 0))});
  return b.apply("CastLike", {above, node.input(0)});
}

ValueId rewrite_scaler(GraphBuilder& b, const Node& node) {
  ValueId x = float_features(b, node);
  if (const ValueId offset = listed(b, node, "offset"); offset != kNoValue)
    x = b.apply("Sub", {x, offset});
  const ValueId scale = listed(b, node, "scale");
  return scale == kNoValue ? x : b.apply("Mul", {x, scale});
}

ValueId rewrite_imputer(GraphBuilder& b, const Node& node) {
  const ValueId x = node.input(0);
  const bool real = is_float(b.value(x).type());
  const float missing = node.real(real ? "replaced_value_float" : "replaced_value_int64", 0);
  const ValueId gaps =
      std::isnan(missing) ? b.apply("IsNaN", {x}) : b.apply("Equal", {x, spell::real(b, missing)});
  const Tensor& values = node.attribute(real ? "imputed_value_floats" : "imputed_value_int64s");
  return b.apply("Where", {gaps, b.constant(values.cast(b.value(x).type())), x});
}

ValueId rewrite_normalizer(GraphBuilder& b, const Node& node) {
  const std::string_view norm = node.text("norm", "MAX");
  if (norm != "MAX" && norm != "L1" && norm != "L2")
    throw InputError("norm '{}' is not known", printable(norm));
  const ValueId x = float_features(b, node);
  const ValueId size = b.apply(norm == "MAX" ? "ReduceMax" : "Reduce" + std::string(norm), {x},
                               spell::on_axes({-1}));
  return b.apply("Where",
                 {b.apply("Equal", {size, spell::real(b, 0)}), x, b.apply("Div", {x, size})});
}

ValueId linear_scores(GraphBuilder& b, const Node& node) {
  const ValueId x = as_matrix(b, float_features(b, node));
  const int64_t features = spell::shape_of_rank(b, x, 2, "the features")[1];
  const ValueId weights =
      spell::reshape_after(b, b.constant(node.attribute("coefficients")), 0, {-1, features});
  const ValueId y = b.apply("MatMul", {x, swap_last_axes(b, weights)}, with_original_op(node));
  return spell::plus(b, y, listed(b, node, "intercepts"));
}

ValueId post_transformed(GraphBuilder& b, const Node& node, ValueId scores) {
  const std::string_view name = node.text("post_transform", "NONE");
  if (name == "NONE") return scores;
  if (name == "LOGISTIC") return b.apply("Sigmoid", {scores});
  if (name == "SOFTMAX") return b.apply("Softmax", {scores}, spell::on_axis(1));
  throw InputError("post_transform '{}' is not supported", printable(name));
}

Rewritten rewrite_linear_classifier(GraphBuilder& b, const Node& node) {
  const ValueId labels = listed(b, node, "classlabels_ints");
  if (labels == kNoValue) throw InputError("the class labels must be integers");
  const ValueId scores = linear_scores(b, node);
  if (b.value(labels).size() != static_cast<size_t>(b.shape(scores).back()))
    throw InputError("needs a row of coefficients for each class");
  const ValueId best = b.apply(
      "ArgMax", {scores}, {{"axis", integer_attribute(1)}, {"keepdims", integer_attribute(0)}});
  return ValueIds{b.apply("Gather", {labels, best}), post_transformed(b, node, scores)};
}

}  // namespace

void add_classical_rewrites(RewriteTable& table) {
  const std::string domain = "ai.onnx.ml.";
  table[domain + "ArrayFeatureExtractor"] = rewrite_array_feature_extractor;
  table[domain + "Binarizer"] = rewrite_binarizer;
  table[domain + "Imputer"] = rewrite_imputer;
  table[domain + "LinearClassifier"] = rewrite_linear_classifier;
  table[domain + "LinearRegressor"] = [](GraphBuilder& b, const Node& node) {
    return post_transformed(b, node, linear_scores(b, node));
  };
  table[domain + "Normalizer"] = rewrite_normalizer;
  table[domain + "Scaler"] = rewrite_scaler;
  // The scores stay a tensor, with a column for each class.
  table[domain + "ZipMap"] = float_features;
}

}  // namespace bitfold
