#include "sw/quantize/calibrate.hpp"

#include <array>
#include <mutex>

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "common/memory_limit.hpp"
#include "common/progress.hpp"

namespace bitfold {

ValueRanges calibrate(const FixedGraph& fixed, const std::vector<Product>& products,
                      const Signature& signature, const std::vector<Tensor>& samples) {
  Graph graph = fixed.graph;
  restore_products(graph, products);
  std::set<ValueId> results;
  for (const Product& product : products) results.insert(product.node->outputs[0]);
  const PeakMemory peak = peak_memory(graph, fixed.sizes);
  require_memory(peak.bytes, peak.place + ": calibrating on one sample");
  tbb::task_arena threads(static_cast<int>(
      jobs_that_fit(tbb::this_task_arena::max_concurrency(), peak.bytes, free_memory())));
  const Interpreter interpreter(std::move(graph));

  const int64_t count = samples[0].shape()[0];
  Progress progress("calibrating", count);
  ValueRanges ranges;
  std::mutex mutex;
  const auto observe = [&](const Call& call, const Outputs& /*outputs*/) {
    if (!results.contains(call.node.outputs[0])) return;
    ValueRange seen;
    seen.include({call.input(0).data<float>(), call.input(0).size()});
    const std::lock_guard lock(mutex);
    ranges[call.node.input(0)].include(std::array{seen.least, seen.most});
  };
  const auto include = [&](int64_t sample) {
    interpreter.run(signature.graph_inputs(samples, sample), {}, observe);
    progress.advance();
  };
  threads.execute([&] { tbb::parallel_for(int64_t{0}, count, include); });
  return ranges;
}

}  // namespace bitfold
