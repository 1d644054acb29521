#include "sw/quantize/tuned/tune.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>

#include "common/memory_limit.hpp"
#include "common/progress.hpp"
#include "sw/graph/ops/elementwise.hpp"
#include "sw/graph/ops/product_ops.hpp"
#include "sw/quantize/integer_weights.hpp"
#include "sw/quantize/prune.hpp"
#include "sw/quantize/tuned/input_search.hpp"
#include "sw/quantize/tuned/moments.hpp"
#include "sw/quantize/tuned/stream.hpp"
#include "sw/quantize/tuned/weight_blocks.hpp"

namespace bitfold {
namespace {

template <class Function>
Recording map_runs(Recording values, const Function& function) {
  tbb::parallel_for(size_t{0}, values.size(),
                    [&](size_t run) { values[run] = function(values[run]); });
  return values;
}

Outputs run_alone(const Node& node, std::vector<const Tensor*> inputs) {
  const Context context;
  return evaluate(host_operators().at(node.op), {node, 0, context, std::move(inputs)});
}

/// The floats that a layer's integer inputs stand for.
Recording as_layer_sees(Recording inputs, const InputScaling& scaling, int bits) {
  const Node node{.op = kLayerQuantize, .attributes = quantizer_attributes(scaling, bits)};
  return map_runs(std::move(inputs), [&](Tensor x) {
    if (scaling.factors) x = zip_floats(x, *scaling.factors, std::multiplies());
    const Outputs made = run_alone(node, {&x});
    return zip_floats(made[0], made[1], std::multiplies());
  });
}

Recording outputs_of(const Product& product, Recording inputs) {
  Node node = *product.node;
  node.attributes.erase(kIntegerResult);
  const Tensor bias = Tensor::of_floats(product.bias);
  return map_runs(std::move(inputs), [&](const Tensor& x) {
    return run_alone(node, {&x, &product.weights, &bias})[0];
  });
}

/// The graph with each product's weights and bias as further inputs, which each stream sets.
Interpreter with_open_weights(Graph graph, const std::map<ValueId, Product*>& by_output,
                              std::map<const Product*, ValueIds>& parameters) {
  for_each_node(graph.nodes, [&](Node& node) {
    const auto found = by_output.find(node.outputs[0]);
    if (found == by_output.end()) return;
    const ValueIds& ids = parameters[found->second] = {graph.new_value(), graph.new_value()};
    node.inputs.insert(node.inputs.end(), ids.begin(), ids.end());
    graph.inputs.insert(graph.inputs.end(), ids.begin(), ids.end());
  });
  return Interpreter(std::move(graph));
}

std::map<ValueId, Product*> products_by_output(std::vector<Product>& products) {
  std::map<ValueId, Product*> result;
  for (Product& product : products) result[product.node->outputs[0]] = &product;
  return result;
}

class Tuner {
 public:
  Tuner(const FixedGraph& fixed, std::vector<Product>& products, const Signature& signature,
        const std::vector<Tensor>& samples, size_t count, const LayerInputs& inputs,
        LayerNotes& notes)
      : fixed_(fixed),
        products_(products),
        inputs_(inputs),
        notes_(notes),
        count_(count),
        by_output_(products_by_output(products)),
        interpreter_(with_open_weights(fixed.graph, by_output_, parameters_)),
        exact_(interpreter_, signature, samples, count),
        rounded_(interpreter_, signature, samples, count),
        progress_("tuning layers", products.size()),
        left_(products.size()) {
    for (Product& product : products) {
      give_weights(exact_, product, nullptr);
      // Integers of the file stay as they are, unless they must be pruned.
      if (!product.grid || product.config.compiler.sparsity <= 0) continue;
      int& bits = product.config.arch.weight_bits;
      bits = std::clamp(bits_of_grid(product), 2, bits);
      product.grid.reset();
    }
  }

  InputScalings run() {
    const std::vector<Node>& nodes = interpreter_.graph().nodes;
    for (size_t node = 0; left_ > 0; ++node) {
      const auto product = by_output_.find(nodes.at(node).outputs[0]);
      if (product != by_output_.end() && !fixed_.varying.contains(nodes[node].input(0))) {
        pass_layer(node, *product->second);
      } else {
        pass_other(node);
      }
      exact_.pass(node);
      rounded_.pass(node);
    }
    return std::move(scalings_);
  }

 private:
  /// A stream does not multiply a layer's input by the channels' factors, so the weights take them.
  void give_weights(SampleStream& stream, const Product& product, const InputScaling* scaling) {
    Tensor weights = product.weights;
    if (scaling != nullptr && scaling->factors) {
      for_weights(
          product, weights.writable<float>(), scaling->factors->size(),
          [&](float& w, size_t /*col*/, size_t c) { w *= scaling->factors->data<float>()[c]; });
    }
    stream.set_shared(parameters_[&product][0], weights);
    stream.set_shared(parameters_[&product][1], Tensor::of_floats(product.bias));
  }

  void pass_layer(size_t node, Product& product) {
    const ValueId result = product.node->outputs[0];
    exact_.run(node);
    Recording outputs =
        tune_layer(product, rounded_.get(product.node->input(0)), exact_.get(result));
    if (outputs.empty() || product.node->has(kIntegerResult)) return rounded_.run(node);
    rounded_.set(result, std::move(outputs));
  }

  /// In a branch, or behind a size that depends on the data, the two streams need not keep step.
  /// A layer there is fitted on the float network's inputs.
  void pass_other(size_t node) {
    constexpr size_t kMostFloatsOfASample = size_t{1} << 18;
    struct Calls {
      Recording inputs;
      Recording targets;
      size_t floats = 0;
    };
    std::vector<std::map<ValueId, Calls>> calls(count_);
    exact_.run(node, [&](size_t sample, const Call& call, const Outputs& outputs) {
      if (!by_output_.contains(call.node.outputs[0]) || outputs[0].size() == 0) return;
      Calls& own = calls[sample][call.node.outputs[0]];
      if (own.floats > kMostFloatsOfASample) return;
      own.floats += call.input(0).size() + outputs[0].size();
      own.inputs.push_back(call.input(0));
      own.targets.push_back(outputs[0]);
    });
    const std::span only(&interpreter_.graph().nodes[node], 1);
    for_each_node(only, [&](const Node& inner) {
      const auto product = by_output_.find(inner.outputs[0]);
      if (product == by_output_.end()) return;
      Calls all;
      for (auto& of_sample : calls) {
        Calls& own = of_sample[product->first];
        std::ranges::move(own.inputs, std::back_inserter(all.inputs));
        std::ranges::move(own.targets, std::back_inserter(all.targets));
      }
      tune_layer(*product->second, std::move(all.inputs), std::move(all.targets));
    });
    rounded_.run(node);
  }

  /// Once the samples differ widely at one layer, they set their own ranges from there on.
  bool ranges_by_sample(const Product& product, const Recording& inputs) {
    const InputRanges choice = product.config.compiler.input_ranges;
    if (choice != InputRanges::kAuto) return choice == InputRanges::kSample;
    std::vector<ValueRange> ranges(inputs.size());
    for (size_t run = 0; run < ranges.size(); ++run)
      ranges[run].include({inputs[run].data<float>(), inputs[run].size()});
    return samples_differ_ = samples_differ_ || differ_widely(ranges, product, notes_);
  }

  /// Null where the file quantises the input itself.
  const InputScaling* scaling_for(const Product& product, const Recording& inputs) {
    const ScalingKey key = scaling_key(product);
    if (inputs_.is_quantized(product)) return nullptr;
    if (!scalings_.contains(key)) {
      std::vector<Product*> readers;
      for (Product& reader : products_) {
        if (scaling_key(reader) == key) readers.push_back(&reader);
      }
      scalings_[key] = search_input_scaling(readers, inputs);
      if (ranges_by_sample(product, inputs)) scalings_[key].range = {};
    }
    return &scalings_[key];
  }

  /// Gives the layer's outputs, or none if it has not computed them.
  Recording tune_layer(Product& product, Recording inputs, Recording targets) {
    for (Tensor& target : targets) target = target.cast(DType::kFloat32);
    const auto is_finite = [](const Tensor& y) { return y.first_non_finite() == y.size(); };
    const InputScaling* scaling = inputs.empty() ? nullptr : scaling_for(product, inputs);
    if (scaling != nullptr)
      inputs = as_layer_sees(std::move(inputs), *scaling, product.config.arch.input_bits);
    const double sparsity = product.config.compiler.sparsity;
    Recording outputs;
    if (product.grid) {
      if (scaling != nullptr) outputs = outputs_of(product, std::move(inputs));
    } else if (inputs.empty() || !std::ranges::all_of(targets, is_finite)) {
      notes_.add("quantised by minmax, for want of calibration samples with finite results there",
                 product);
      prune_smallest({{product.weights.writable<float>(), product.weights.size()}}, sparsity);
      outputs = outputs_of(product, std::move(inputs));
    } else {
      std::vector<WeightBlock> blocks = fit_weight_blocks(product, inputs, targets);
      if (sparsity > 0) prune_blocks(blocks, sparsity);
      round_blocks(blocks, product);
      outputs = outputs_of(product, std::move(inputs));
      restore_moments(product, outputs, targets);
    }
    give_weights(rounded_, product, scaling);
    progress_.advance();
    --left_;
    return outputs;
  }

  const FixedGraph& fixed_;
  std::vector<Product>& products_;
  const LayerInputs& inputs_;
  LayerNotes& notes_;
  size_t count_;
  std::map<ValueId, Product*> by_output_;
  std::map<const Product*, ValueIds> parameters_;
  Interpreter interpreter_;
  SampleStream exact_;
  SampleStream rounded_;
  InputScalings scalings_;
  Progress progress_;
  size_t left_;
  bool samples_differ_ = false;
};

}  // namespace

InputScalings tune(const FixedGraph& fixed, std::vector<Product>& products,
                   const Signature& signature, const std::vector<Tensor>& samples,
                   const LayerInputs& inputs, LayerNotes& notes) {
  // A fixed limit, because no result may depend on the machine.
  constexpr uint64_t kMostStreamBytes = uint64_t{3} << 29;
  const PeakMemory peak = peak_memory(fixed.graph, fixed.sizes);
  const uint64_t sample_bytes = std::max<uint64_t>(2 * peak.bytes, 1);
  const auto given = static_cast<size_t>(samples[0].shape()[0]);
  const size_t count = std::clamp<size_t>(kMostStreamBytes / sample_bytes, 1, given);
  if (count < given)
    notes.add(
        fmt::format("tuning uses only {} of the {} calibration samples, since it holds them all in "
                    "memory at once",
                    count, given));
  require_memory(count * sample_bytes, fmt::format("{}: tuning on {} samples", peak.place, count));
  return Tuner(fixed, products, signature, samples, count, inputs, notes).run();
}

}  // namespace bitfold
