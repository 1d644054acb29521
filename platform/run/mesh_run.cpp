#include "platform/run/mesh_run.hpp"

#include "common/arithmetic.hpp"
#include "common/workers.hpp"
#include "platform/mesh/mesh_simulation.hpp"
#include "platform/run/output_judge.hpp"
#include "platform/run/product_checker.hpp"
#include "sw/emit/mesh_schedule.hpp"
#include "sw/network/host_work.hpp"
#include "sw/network/network_parts.hpp"

namespace bitfold {
namespace {

/// A run with fewer passes cannot show the steady state. Its passes are then sent round again in a
/// second simulation, which only measures the pace.
uint64_t least_steady_passes(const Program& program) {
  // Where copies take turns from pass to pass, the last round must be a small part of the run.
  constexpr uint64_t kRounds = 16;
  uint64_t passes = 6;
  for (size_t l = 0; l < program.image.layers.size(); ++l) {
    const uint64_t vectors =
        program.network.layers()[l].vectors_per_sample * program.samples_per_pass();
    const uint64_t round =
        ceil_div(program.image.layers[l].copies(), std::max<uint64_t>(vectors, 1));
    if (round > 1) passes = std::max(passes, kRounds * std::min(round, kMostPassesInALayer));
  }
  return passes;
}

/// Gives a mesh the dataset's passes, over and over.
class Feeder : public MeshClient {
 public:
  Feeder(const Program& program, const Dataset& dataset)
      : program_(program), signature_(program.network.parts().signature), dataset_(dataset) {}

  const std::vector<Tensor>& inputs_of(uint64_t number) override {
    const auto [entry, is_new] = inside_.try_emplace(number);
    Pass& pass = entry->second;
    if (!is_new) return pass.graph_inputs;
    const size_t size = program_.samples_per_pass();
    pass.first = number % ceil_div(dataset_.count(), size) * size;
    pass.count = std::min(size, dataset_.count() - pass.first);
    pass.samples = dataset_.samples->read_inputs(pass.first, pass.count);
    at_place(dataset_.source.string(), [&] { signature_.count_samples(pass.samples); });
    pass.graph_inputs =
        signature_.is_matrix ? pass.samples : signature_.graph_inputs(pass.samples, 0);
    return pass.graph_inputs;
  }

  void take_outputs(uint64_t number, Outputs outputs) override {
    inputs_of(number);  // A network may read none of its inputs.
    const Pass pass = std::move(inside_.extract(number).mapped());
    samples_ += pass.count;
    if (number < passes_ / 2) first_half_samples_ = samples_;
    finish(pass, signature_.is_matrix ? outputs : signature_.sample_outputs(std::move(outputs)));
  }

  MeshResult simulate(uint64_t passes, const ChipOptions& options) {
    passes_ = passes;
    MeshResult result = simulate_mesh(program_, passes, options, *this);
    result.activity.samples = samples_;
    result.activity.halfway_samples = first_half_samples_;
    return result;
  }

 protected:
  struct Pass {
    size_t first = 0;
    size_t count = 0;
    std::vector<Tensor> samples;
    std::vector<Tensor> graph_inputs;
  };

  virtual void finish(const Pass& /*pass*/, const Outputs& /*outputs*/) {}

  const Program& program_;
  const Signature& signature_;
  const Dataset& dataset_;

 private:
  std::map<uint64_t, Pass> inside_;
  uint64_t passes_ = 0;
  uint64_t samples_ = 0;
  uint64_t first_half_samples_ = 0;
};

/// Also checks what the mesh does, and keeps its outputs.
class CheckingFeeder : public Feeder {
 public:
  CheckingFeeder(const Program& program, const Dataset& dataset, const OutputJudge& judge,
                 ProductEngine* reference, const AdvanceProgress& advance, RunTotals& totals)
      : Feeder(program, dataset),
        judge_(judge),
        reference_(reference),
        checker_(reference, totals),
        advance_(advance),
        totals_(totals) {}

  void see_product(size_t layer, const InputVectors& inputs,
                   std::span<const int32_t> sums) override {
    checker_.check(layer, inputs, sums);
  }

  void see_call(const Graph& graph, const Call& call, const Outputs& outputs) override {
    if (!signature_.is_matrix) totals_.host.add(host_work_of(graph, call, outputs));
  }

 private:
  // Right products do not prove right outputs here, since rows also cross links between them.
  void finish(const Pass& pass, const Outputs& outputs) override {
    const auto expected = [&] {
      return at_place(fmt::format("{}: from sample {}", dataset_.source.string(), pass.first),
                      [&] { return program_.network.run_all(pass.samples, *reference_); });
    };
    judge_.record(pass.first, pass.samples, outputs, reference_ != nullptr ? expected() : outputs,
                  totals_);
    advance_(pass.count);
  }

  const OutputJudge& judge_;
  ProductEngine* reference_;
  ProductChecker checker_;
  const AdvanceProgress& advance_;
  RunTotals& totals_;
};

}  // namespace

RunTotals run_on_mesh(const Program& program, const Dataset& dataset, const RunOptions& options) {
  const OutputJudge judge(program, dataset, options);
  const uint64_t passes = ceil_div(dataset.count(), program.samples_per_pass());
  const uint64_t steady_passes = least_steady_passes(program);
  const auto run_samples = [&](const AdvanceProgress& advance) {
    RunTotals totals(program.image);
    std::optional<ReferenceEngine> reference;
    if (options.verify) reference.emplace(program.network.layers());
    MeshResult result =
        CheckingFeeder(program, dataset, judge, reference ? &*reference : nullptr, advance, totals)
            .simulate(passes, options.chip);
    totals.programming_cycles = result.programming_cycles;
    totals.activity = std::move(result.layers);
    totals.spans = std::move(result.spans);
    std::ranges::transform(result.activity.pes, totals.pe_busy_cycles.begin(), &PeTime::working);
    if (passes >= steady_passes) totals.steady = result.activity;
    totals.mesh = std::move(result.activity);
    return totals.packed();
  };
  const auto measure_pace = [&] {
    RunTotals totals(program.image);
    totals.steady = Feeder(program, dataset).simulate(steady_passes, {}).activity;
    return totals.packed();
  };

  std::optional<Progress> progress;
  if (options.show_progress) progress.emplace("simulating samples", dataset.count());
  RunTotals totals(program.image);
  const int simulations = passes < steady_passes ? 2 : 1;
  const int at_once = options.chip.trace ? 1 : std::min(options.jobs, simulations);
  for (int first = 0; first < simulations; first += at_once) {
    const Worker work = [&](int number, const AdvanceProgress& advance) {
      return first + number == 0 ? run_samples(advance) : measure_pace();
    };
    for (const std::string& part : run_workers(at_once, work, progress ? &*progress : nullptr))
      totals.add_packed(part);
  }
  judge.finish(totals);
  return totals;
}

}  // namespace bitfold
