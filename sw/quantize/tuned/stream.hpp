#pragma once

#include "sw/network/signature.hpp"
#include "sw/quantize/tuned/channels.hpp"

namespace bitfold {

/// All the calibration samples on their way through a graph, which they take node by node.
class SampleStream {
 public:
  SampleStream(const Interpreter& interpreter, const Signature& signature,
               const std::vector<Tensor>& samples, size_t count);

  /// Gives an input of the graph the same value for every sample.
  void set_shared(ValueId id, Tensor value) { shared_[id] = std::move(value); }

  Recording get(ValueId id) const;
  void set(ValueId id, Recording values);

  /// The observer is called from several threads, but in order for any one sample.
  using Observer = std::function<void(size_t sample, const Call&, const Outputs&)>;
  void run(size_t node, const Observer& observe = {});

  /// Frees what no node after this one reads.
  void pass(size_t node);

 private:
  const Tensor* find(size_t sample, ValueId id) const;

  const Interpreter& interpreter_;
  std::map<ValueId, Tensor> shared_;
  std::vector<std::map<ValueId, Tensor>> live_;
  std::map<ValueId, size_t> last_readers_;
};

}  // namespace bitfold
