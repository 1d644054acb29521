#include "platform/run/run.hpp"

#include "bitfold/common/error.hpp"
#include "common/arithmetic.hpp"
#include "common/memory_limit.hpp"
#include "common/workers.hpp"
#include "platform/run/dataset.hpp"
#include "platform/run/output_judge.hpp"
#include "sw/reference/reference_engine.hpp"

namespace bitfold {
namespace {

/// Sends each product to the chip and, if there is a reference, compares the two.
class CheckedEngine : public ProductEngine {
 public:
  CheckedEngine(Processor& host, Driver& driver, ProductEngine* reference, RunTotals& totals)
      : host_(host), driver_(driver), reference_(reference), totals_(totals) {}

  void begin_pass(size_t first_sample, size_t samples) {
    first_sample_ = first_sample;
    driver_.set_first_sample(first_sample, samples);
  }

  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override {
    host_.mark(first_sample_, layer);
    driver_.multiply(layer, inputs, sums);
    totals_.vectors[layer] += inputs.count;
    if (reference_ == nullptr) return;
    if (expected_.size() < sums.size()) expected_.resize(sums.size());
    const std::span<int32_t> expected(expected_.data(), sums.size());
    reference_->multiply(layer, inputs, expected);
    LayerErrors errors = totals_.errors[layer];
    for (const int64_t value : expected) errors.absolute_reference += std::abs(value);
    const bool equal = std::ranges::equal(sums, expected);
    for (size_t i = 0; !equal && i < sums.size(); ++i) {
      errors.mismatches += sums[i] != expected[i];
      errors.absolute_error += std::abs(int64_t{sums[i]} - expected[i]);
    }
    totals_.errors[layer] = errors;
  }

 private:
  Processor& host_;
  Driver& driver_;
  ProductEngine* reference_;
  RunTotals& totals_;
  std::vector<int32_t> expected_;
  size_t first_sample_ = 0;
};

/// What the workers share; they inherit it from the parent.
class Run {
 public:
  Run(const Program& program, const Dataset& dataset, const RunOptions& options)
      : program_(program), dataset_(dataset), options_(options), judge_(program, dataset, options) {
    if (options.verify) reference_.emplace(program.network.layers());
  }

  RunTotals run() {
    const size_t pass = program_.samples_per_pass();
    const size_t passes = ceil_div(dataset_.count(), pass);
    const size_t workers =
        jobs_that_fit(options_.chip.trace ? 1 : std::min<size_t>(options_.jobs, passes),
                      program_.network.sample_memory_bytes(), free_shared_memory());
    const auto first_sample = [&](size_t worker) {
      return std::min(passes * worker / workers * pass, dataset_.count());
    };
    std::optional<Progress> progress;
    if (options_.show_progress) progress.emplace("simulating samples", dataset_.count());
    const Worker work = [&](int worker, const AdvanceProgress& advance) {
      RunTotals totals(program_.image);
      simulate_chip(
          program_.image.config, program_.image.pe_count, options_.chip, [&](Processor& host) {
            run_samples(host, first_sample(worker), first_sample(worker + 1), advance, totals);
          });
      return totals.packed();
    };
    RunTotals totals(program_.image);
    for (const std::string& part :
         run_workers(static_cast<int>(workers), work, progress ? &*progress : nullptr)) {
      totals.add_packed(part);
    }
    judge_.finish(totals);
    return totals;
  }

 private:
  void run_samples(Processor& host, size_t first, size_t end, const AdvanceProgress& advance,
                   RunTotals& totals) {
    Driver driver(program_.image, host);
    if (first == 0) totals.programming_cycles = host.traffic().cycles;
    CheckedEngine engine(host, driver, reference_ ? &*reference_ : nullptr, totals);
    for (size_t count = 0; first < end; first += count) {
      count = std::min(program_.samples_per_pass(), end - first);
      engine.begin_pass(first, count);
      run_pass(engine, first, count, totals);
      advance(count);
    }
    totals.activity = driver.activity();
    std::ranges::transform(driver.pe_counters(), totals.pe_busy_cycles.begin(),
                           &Counters::busy_cycles);
  }

  void run_pass(ProductEngine& engine, size_t first, size_t count, RunTotals& totals) {
    const std::vector<Tensor> inputs = dataset_.samples->read_inputs(first, count);
    const auto infer = [&](ProductEngine& products, HostWork* work) {
      return at_place(fmt::format("{}: from sample {}", dataset_.source.string(), first),
                      [&] { return program_.network.run_all(inputs, products, work); });
    };
    const uint64_t mismatches_before = totals.mismatches();
    const Outputs outputs = infer(engine, &totals.host);
    // If every product was right, the reference inference has just been run, step for step.
    const bool exact = totals.mismatches() == mismatches_before;
    judge_.record(first, inputs, outputs, exact ? outputs : infer(*reference_, nullptr), totals);
  }

  const Program& program_;
  const Dataset& dataset_;
  const RunOptions& options_;
  OutputJudge judge_;
  std::optional<ReferenceEngine> reference_;
};

}  // namespace

RunTotals run_program(const Program& program, const Dataset& dataset, const RunOptions& options) {
  check_dataset(dataset, program.network);
  return Run(program, dataset, options).run();
}

bool must_be_exact(const Config& config) {
  return config.devices.exact() && !config.arch.adc_can_clip() && !config.arch.adc_scales();
}

}  // namespace bitfold
