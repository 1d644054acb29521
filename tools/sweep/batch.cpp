#include "tools/sweep/batch.hpp"

#include <cstdio>

#include "bitfold/common/error.hpp"
#include "platform/run/fit_to_chip.hpp"
#include "sw/quantize/quantize.hpp"
#include "tools/sweep/figures.hpp"
#include "tools/sweep/tile_estimate.hpp"

namespace bitfold::sweep {
namespace {

/// Empty if `action` succeeds.
std::string failure_of(const std::function<void()>& action) {
  try {
    action();
    return {};
  } catch (const std::bad_alloc&) {
    return "out of memory; a lower --jobs needs less";
  } catch (const std::exception& error) {
    return error.what();
  }
}

void in_child_process(const std::function<void()>& action) {
  run_workers(1, [&](int, const AdvanceProgress&) {
    action();
    return std::string();
  });
}

class BatchRun {
 public:
  BatchRun(const Plan& plan, const Batch& batch, const Store& store, int cores,
           const AdvanceProgress& advance)
      : plan_(plan),
        batch_(batch),
        subject_(plan.spec().subjects[batch.front()->subject]),
        groups_(group_by_simulation(batch)),
        store_(store),
        cores_(cores),
        advance_(advance) {}

  void run() const {
    attempt(batch_, [&] {
      in_child_process([&] {
        // Notes and progress lines of many batches at once would only confuse.
        if (std::freopen("/dev/null", "w", stderr) == nullptr) throw InputError("no /dev/null");
        subject_.tiles > 0 ? estimate() : compile_and_simulate();
      });
    });
  }

 private:
  /// If `action` fails, so do those of `points` that it has not finished.
  void attempt(const Batch& points, const std::function<void()>& action) const {
    const std::string failure = failure_of(action);
    if (failure.empty()) return;
    for (const Point* point : points) {
      if (!store_.load(point->key)) finish(*point, {failure});
    }
  }

  void finish(const Point& point, const Result& result) const {
    store_.save(point.key, result);
    advance_(1);
  }

  void finish_with(const Point& point, const Json& report, const std::string& error = {}) const {
    plan_.require_unchanged(point.subject);
    finish(point, {error, figures_of(report)});
  }

  void estimate() const {
    const Network network = quantize(import_model(subject_.files.model, subject_.files.import),
                                     batch_.front()->config, nullptr, {});
    for (const Batch& group : groups_) {
      attempt(group, [&] {
        const TileEstimate tiles(network, group.front()->config, subject_.tiles, cores_);
        for (const Point* point : group) finish_with(*point, tiles.report(point->config));
      });
    }
  }

  void compile_and_simulate() const {
    Workload workload(subject_.files);
    Program program = workload.unplaced_program(batch_.front()->config, cores_);
    const size_t lanes = std::min<size_t>(cores_, groups_.size());
    run_workers(static_cast<int>(lanes), [&](int lane, const AdvanceProgress&) {
      for (size_t i = lane; i < groups_.size(); i += lanes) {
        attempt(groups_[i], [&] {
          simulate_group(groups_[i], program, workload, static_cast<int>(cores_ / lanes));
        });
      }
      return std::string();
    });
  }

  void simulate_group(const Batch& group, Program& compiled, const Workload& workload,
                      int jobs) const {
    workload.place(compiled, group.front()->config);
    const ColumnCount columns = count_columns(compiled.image.layers, compiled.image.config.arch);
    std::optional<Program> fitted = fit_to_chip(compiled, workload.calibration_samples(), jobs);
    Program& program = fitted ? *fitted : compiled;
    const int adc_range = program.image.config.arch.adc_range;
    const int pe_budget = program.image.config.arch.chip_pe_budget;  // An area may have set it.
    const RunTotals totals = run_program(program, workload.dataset(),
                                         {.chip = {subject_.level},
                                          .jobs = jobs,
                                          .model = workload.model(),
                                          .show_progress = false});
    const bool wrong =
        must_be_exact(program.image.config) && totals.mismatches() + totals.output_mismatches > 0;
    for (const Point* point : group) {
      program.image.config = point->config;
      program.image.config.arch.adc_range = adc_range;
      program.image.config.arch.chip_pe_budget = pe_budget;
      Json report = run_report(program, workload.dataset(), subject_.level, totals);
      report["mapping"]["stored_columns"] = columns.stored;
      report["mapping"]["destinations"] = columns.destinations;
      finish_with(*point, report,
                  wrong ? "mismatches, although cells are ideal and the ADC cannot clip" : "");
    }
  }

  const Plan& plan_;
  const Batch& batch_;
  const Subject& subject_;
  std::vector<Batch> groups_;
  const Store& store_;
  int cores_;
  const AdvanceProgress& advance_;
};

}  // namespace

void run_batch(const Plan& plan, const Batch& batch, const Store& store, int cores,
               const AdvanceProgress& advance) {
  BatchRun(plan, batch, store, cores, advance).run();
}

void check_subject(const Subject& subject) {
  in_child_process([&] {
    const Workload workload(subject.files);
    if (subject.tiles > 0 || workload.is_matrix() || !subject.files.calibration.empty()) return;
    print_note(
        fmt::format("ranges that {} lacks come from the first samples of {}; 'calibrate' "
                    "names others",
                    subject.files.model.filename().string(), subject.files.input.string()));
  });
}

}  // namespace bitfold::sweep
