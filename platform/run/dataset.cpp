#include "platform/run/dataset.hpp"

#include <algorithm>

#include "bitfold/common/error.hpp"
#include "common/text.hpp"
#include "platform/run/scoring.hpp"
#include "sw/network/network_parts.hpp"

namespace bitfold {
namespace {

[[noreturn]] void throw_label_count(const Dataset& dataset) {
  throw InputError("{}: {} labels, but {} has {} samples", dataset.labels_source.string(),
                   dataset.labels.size(), dataset.source.string(), dataset.samples->count());
}

}  // namespace

size_t Dataset::count() const {
  return samples ? std::min(limit.value_or(SIZE_MAX), samples->count()) : 0;
}

size_t labels_per_sample(const Dataset& dataset) {
  return dataset.labels.size() / dataset.samples->count();
}

void check_dataset(const Dataset& dataset) {
  if (dataset.count() == 0) throw InputError("{}: no samples to run", dataset.source.string());
  if (dataset.labels.size() % dataset.samples->count() != 0) throw_label_count(dataset);
}

void check_dataset(const Dataset& dataset, const Signature& signature) {
  check_dataset(dataset);
  const std::vector<Shape> shapes = dataset.samples->sample_shapes();
  if (shapes.size() != signature.inputs.size()) {
    throw InputError("{}: holds {} of the model's inputs, but it has {}", dataset.source.string(),
                     shapes.size(), signature.inputs.size());
  }
  for (size_t i = 0; i < shapes.size(); ++i) {
    const InputPort& port = signature.inputs[i];
    if (shapes[i] == port.sample_shape || shapes[i] == port.graph_shape) continue;
    throw InputError("{}: its samples{} have shape {}, but the model takes {}",
                     dataset.source.string(),
                     shapes.size() > 1 ? " of '" + printable(port.name) + "'" : "",
                     shape_text(shapes[i]), shape_text(port.sample_shape));
  }
  if (dataset.labels.empty()) return;
  const size_t each = labels_per_sample(dataset);
  if (each > 1 && !takes_sequence(signature, each)) throw_label_count(dataset);
  const std::optional<int64_t> classes = at_place(
      dataset.labels_source.string(), [&] { return find_scoring(signature, each).classes(); });
  for (size_t i = 0; classes && i < dataset.labels.size(); ++i) {
    if (dataset.labels[i] < 0 || dataset.labels[i] >= *classes) {
      throw InputError("{}: label {}: class {} is outside the model's {} outputs",
                       dataset.labels_source.string(), i, dataset.labels[i], *classes);
    }
  }
}

void check_dataset(const Dataset& dataset, const Network& network) {
  check_dataset(dataset, network.parts().signature);
}

}  // namespace bitfold
