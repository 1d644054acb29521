#include "sw/quantize/calibrate.hpp"

#include <algorithm>
#include <array>

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "common/memory_limit.hpp"
#include "common/progress.hpp"

namespace bitfold {

bool differ_widely(const std::vector<ValueRange>& ranges, const Product& product,
                   LayerNotes& notes) {
  constexpr float kWidestSpread = 8;
  std::vector<float> peaks;
  for (const ValueRange& range : ranges) {
    if (range.least < range.most) peaks.push_back(std::max(-range.least, range.most));
  }
  std::ranges::sort(peaks);
  if (peaks.empty() || peaks.back() <= kWidestSpread * peaks[peaks.size() / 2]) return false;
  notes.add(fmt::format(
      "at layer '{}', one calibration sample is {:.0f} times as large as the median one, so each "
      "sample sets its own ranges as it runs; inputs.ranges=calibrated fixes them",
      product.node->name, peaks.back() / peaks[peaks.size() / 2]));
  return true;
}

InputScalings calibrate(const FixedGraph& fixed, const std::vector<Product>& products,
                        const Signature& signature, const std::vector<Tensor>& samples,
                        LayerNotes& notes) {
  if (products.empty()) return {};
  const InputRanges choice = products[0].config.compiler.input_ranges;
  if (choice == InputRanges::kSample) return {};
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
  std::map<ValueId, std::vector<ValueRange>> by_sample;
  for (const Product& product : products) by_sample[product.node->input(0)].resize(count);
  const auto include = [&](int64_t sample) {
    const auto observe = [&](const Call& call, const Outputs& /*outputs*/) {
      if (!results.contains(call.node.outputs[0])) return;
      const Tensor& input = call.input(0);
      by_sample.at(call.node.input(0))[sample].include({input.data<float>(), input.size()});
    };
    interpreter.run(signature.graph_inputs(samples, sample), {}, observe);
    progress.advance();
  };
  threads.execute([&] { tbb::parallel_for(int64_t{0}, count, include); });
  InputScalings scalings;
  for (const Product& product : products) {
    const std::vector<ValueRange>& ranges = by_sample[product.node->input(0)];
    if (choice == InputRanges::kAuto && differ_widely(ranges, product, notes)) return {};
    for (const ValueRange& own : ranges)
      scalings[scaling_key(product)].range.include(std::array{own.least, own.most});
  }
  return scalings;
}

}  // namespace bitfold
