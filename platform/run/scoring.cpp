#include "platform/run/scoring.hpp"

#include "common/text.hpp"

namespace bitfold {
namespace {

using Rule = Scoring::Rule;

std::optional<Scoring> one_number_a_label(const OutputPort& port, size_t labels) {
  const auto with = [&](Rule rule) { return Scoring{0, rule, {labels, 1, 1}}; };
  const bool is_whole = port.type == DType::kInt64 || port.type == DType::kBool;
  if (port.meaning == Meaning::kClasses || (is_whole && port.meaning == Meaning::kUnknown))
    return with(Rule::kClass);
  if (labels > 1 && (port.class_axis < 0 || port.graph_shape[port.class_axis] > 1))
    return std::nullopt;
  if (port.meaning == Meaning::kScores) return with(Rule::kAboveZero);
  if (port.meaning == Meaning::kProbabilities) return with(Rule::kAboveHalf);
  return std::nullopt;
}

std::optional<Scoring> scoring_of(const OutputPort& port, size_t labels) {
  const Shape& shape = port.graph_shape;
  const size_t size = element_count(shape);
  if (size == labels) return one_number_a_label(port, labels);
  if (size == 0 || port.meaning == Meaning::kClasses) return std::nullopt;
  const bool is_traced = labels > 1 && port.class_axis >= 0;
  std::vector<Scoring> fitting;
  for (size_t axis = 0; axis < shape.size(); ++axis) {
    if (size / shape[axis] == labels && (!is_traced || static_cast<int>(axis) == port.class_axis))
      fitting.push_back({.split = split_at(shape, axis)});
  }
  return fitting.size() == 1 ? std::optional(fitting[0]) : std::nullopt;
}

std::string why_unscored(const Signature& signature, size_t labels) {
  const OutputPort& port = signature.outputs[0];
  const size_t size = element_count(port.graph_shape);
  const std::string output = fmt::format("output '{}' {}", printable(port.name),
                                         shape_text(signature.sample_shape_of(port.graph_shape)));
  if (size == 1 && labels == 1) {
    return fmt::format(
        "cannot tell whether {} is a logit, a probability or a class; end the model with its last "
        "layer, a Sigmoid or an ArgMax",
        output);
  }
  return fmt::format("{} label{} a sample cannot be matched with {}{}", labels,
                     labels == 1 ? "" : "s", output,
                     signature.outputs.size() > 1 ? ", nor with just one of the others" : "");
}

}  // namespace

std::optional<int64_t> Scoring::classes() const {
  if (rule == Rule::kClass) return std::nullopt;
  return rule == Rule::kLargest ? static_cast<int64_t>(split.length) : 2;
}

uint64_t Scoring::count_correct(const Outputs& outputs, std::span<const int64_t> labels) const {
  const Tensor& values = outputs[output];
  if (values.size() != labels.size() * split.length) {
    throw InputError("an output of {} cannot be matched with {} labels", shape_text(values.shape()),
                     labels.size());
  }
  uint64_t correct = 0;
  for (size_t i = 0; i < labels.size(); ++i) {
    const size_t first = i / split.inner * split.length * split.inner + i % split.inner;
    const auto value = [&](size_t at) { return values.at(first + at * split.inner); };
    size_t best = 0;
    for (size_t at = 1; at < split.length; ++at) best = value(at) > value(best) ? at : best;
    double guess = rule == Rule::kClass ? value(0) : static_cast<double>(best);
    if (rule == Rule::kAboveZero) guess = value(0) > 0 ? 1 : 0;
    if (rule == Rule::kAboveHalf) guess = value(0) > 0.5 ? 1 : 0;
    correct += guess == static_cast<double>(labels[i]);
  }
  return correct;
}

Scoring find_scoring(const Signature& signature, size_t labels_per_sample) {
  std::vector<Scoring> fitting;
  for (size_t i = 0; i < signature.outputs.size(); ++i) {
    if (const auto scoring = scoring_of(signature.outputs[i], labels_per_sample))
      fitting.emplace_back(*scoring).output = i;
  }
  // A first output of one number is surely the one that is meant, even if it cannot be read.
  const bool first_is_meant = element_count(signature.outputs[0].graph_shape) == labels_per_sample;
  if (!fitting.empty() && (fitting[0].output == 0 || (fitting.size() == 1 && !first_is_meant)))
    return fitting[0];
  throw InputError("{}", why_unscored(signature, labels_per_sample));
}

bool takes_sequence(const Signature& signature, size_t length) {
  for (const OutputPort& port : signature.outputs) {
    if (scoring_of(port, length)) return true;
    const std::optional<Scoring> single = scoring_of(port, 1);
    if (single && single->classes().value_or(length) == static_cast<int64_t>(length)) return false;
  }
  return false;
}

}  // namespace bitfold
