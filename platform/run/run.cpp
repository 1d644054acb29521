#include "platform/run/run.hpp"

#include "bitfold/common/error.hpp"
#include "common/arithmetic.hpp"
#include "common/memory_limit.hpp"
#include "common/workers.hpp"
#include "platform/run/dataset.hpp"
#include "platform/run/mesh_run.hpp"
#include "platform/run/output_judge.hpp"
#include "platform/run/product_checker.hpp"

namespace bitfold {
namespace {

/// Sends each product to the chip, and has it checked.
class CheckedEngine : public ProductEngine {
 public:
  /// The PEs have just been programmed. Products are added to `timeline`, unless that is null.
  CheckedEngine(Processor& host, Driver& driver, ProductChecker checker,
                std::vector<Span>* timeline)
      : host_(host),
        driver_(driver),
        checker_(std::move(checker)),
        timeline_(timeline),
        origin_(host.traffic().cycles) {}

  void begin_pass(size_t first_sample, size_t samples) {
    first_sample_ = first_sample;
    ++passes_;
    driver_.set_first_sample(first_sample, samples);
  }

  void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) override {
    host_.mark(first_sample_, layer);
    const uint64_t start = host_.traffic().cycles;
    driver_.multiply(layer, inputs, sums);
    checker_.check(layer, inputs, sums);
    if (timeline_ == nullptr || passes_ > kTimelinePasses) return;
    timeline_->push_back({Span::kProduct, static_cast<uint32_t>(layer), 0,
                          static_cast<uint32_t>(passes_ - 1), start - origin_,
                          host_.traffic().cycles - origin_});
  }

 private:
  Processor& host_;
  Driver& driver_;
  ProductChecker checker_;
  std::vector<Span>* timeline_;
  const uint64_t origin_;
  size_t first_sample_ = 0;
  size_t passes_ = 0;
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
    const size_t workers = jobs_that_fit(
        options_.chip.trace || options_.chip.timeline ? 1 : std::min<size_t>(options_.jobs, passes),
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
    CheckedEngine engine(host, driver, {reference_ ? &*reference_ : nullptr, totals},
                         options_.chip.timeline ? &totals.spans : nullptr);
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
  for (const uint32_t pe : options.chip.clocked_pes) {
    if (pe >= program.image.pe_count)
      throw InputError("{}: there is no PE {} to clock: it has {}, numbered from 0",
                       program.image.source, pe, program.image.pe_count);
  }
  if (program.image.config.mesh.enabled()) return run_on_mesh(program, dataset, options);
  return Run(program, dataset, options).run();
}

bool must_be_exact(const Config& config) {
  return config.devices.exact() && !config.arch.adc_can_clip() && !config.arch.adc_scales() &&
         (!config.mesh.enabled() || config.mesh.link_error_rate == 0);
}

}  // namespace bitfold
