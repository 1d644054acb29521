#include "sw/quantize/tuned/stream.hpp"

#include <tbb/parallel_for.h>

namespace bitfold {

SampleStream::SampleStream(const Interpreter& interpreter, const Signature& signature,
                           const std::vector<Tensor>& samples, size_t count)
    : interpreter_(interpreter), live_(count) {
  const Graph& graph = interpreter.graph();
  for (size_t sample = 0; sample < count; ++sample) {
    const std::vector<Tensor> inputs = signature.graph_inputs(samples, sample);
    for (size_t i = 0; i < inputs.size(); ++i) live_[sample][graph.inputs[i]] = inputs[i];
  }
  for (size_t node = 0; node < graph.nodes.size(); ++node) {
    for (const ValueId id : reads_of(graph.nodes[node])) last_readers_[id] = node;
  }
}

const Tensor* SampleStream::find(size_t sample, ValueId id) const {
  for (const auto* values : {&live_[sample], &shared_}) {
    if (const auto found = values->find(id); found != values->end()) return &found->second;
  }
  return interpreter_.graph().constant(id);
}

Recording SampleStream::get(ValueId id) const {
  Recording values(live_.size());
  for (size_t sample = 0; sample < values.size(); ++sample) values[sample] = *find(sample, id);
  return values;
}

void SampleStream::set(ValueId id, Recording values) {
  for (size_t sample = 0; sample < live_.size(); ++sample)
    live_[sample][id] = std::move(values.at(sample));
}

void SampleStream::run(size_t node, const Observer& observe) {
  const ValueIds& ids = interpreter_.graph().nodes[node].outputs;
  tbb::parallel_for(size_t{0}, live_.size(), [&](size_t sample) {
    Outputs outputs = interpreter_.run_node(
        node, [&](ValueId id) { return find(sample, id); }, {},
        [&](const Call& call, const Outputs& results) {
          if (observe) observe(sample, call, results);
        });
    for (size_t i = 0; i < ids.size(); ++i) {
      if (ids[i] != kNoValue) live_[sample][ids[i]] = std::move(outputs[i]);
    }
  });
}

void SampleStream::pass(size_t node) {
  const auto is_done = [&](const auto& entry) {
    const auto reader = last_readers_.find(entry.first);
    return reader == last_readers_.end() || reader->second <= node;
  };
  std::erase_if(shared_, is_done);
  for (auto& values : live_) std::erase_if(values, is_done);
}

}  // namespace bitfold
