#include "tools/compare/comparison.hpp"

#include "bitfold/simulator.hpp"
#include "common/progress.hpp"
#include "platform/run/fit_to_chip.hpp"
#include "tools/compare/schemes.hpp"

namespace bitfold {
namespace {

struct Entry {
  const char* list;
  Scheme scheme;
  Config config;
  Json report;  ///< Null until it has run.
};

/// Resolving every configuration here stops a bad key before any work.
std::vector<Entry> plan_entries(const ConfigChoice& choice) {
  const std::vector<Scheme> published = published_schemes(choice);
  const std::array<std::vector<Scheme>, kComparisonLists.size()> lists{
      published, ablation_steps(choice), with_savings(published)};

  std::vector<Entry> entries;
  for (size_t list = 0; list < lists.size(); ++list) {
    for (const Scheme& scheme : lists[list])
      entries.push_back({kComparisonLists[list], scheme, scheme.choice.resolve()});
  }
  return entries;
}

/// Compiles each image once, and runs all its entries before the next image takes its memory.
void run_entries(std::vector<Entry>& entries, Workload& workload, int jobs) {
  const SimulationOptions options{
      .jobs = jobs, .model = workload.model(), .show_progress = true, .find_error_sources = false};
  Progress progress("comparing schemes", entries.size());
  for (const Entry& first : entries) {
    if (!first.report.is_null()) continue;
    Program program = workload.program(first.scheme.choice, jobs);
    for (Entry& entry : entries) {
      if (!compile_alike(entry.config, first.config)) continue;
      const Entry& twin = *std::ranges::find(entries, entry.config, &Entry::config);
      program.image.config = entry.config;
      if (&twin == &entry) calibrate_adc_range(program, workload.calibration_samples(), jobs);
      entry.report =
          &twin != &entry ? twin.report : simulate(program, workload.dataset(), options).report;
      progress.advance();
    }
  }
}

/// The report of the scheme `name` in `list`, or else of that scheme as published.
const Json& yardstick(const std::vector<Entry>& entries, std::string_view list,
                      std::string_view name) {
  const Entry* found = nullptr;
  for (const Entry& entry : entries) {
    if (entry.scheme.name == name && (found == nullptr || entry.list == list)) found = &entry;
  }
  if (found == nullptr) throw std::logic_error("a comparison lacks its yardstick");
  return found->report;
}

Json entry_report(const Entry& entry, const std::vector<Entry>& entries) {
  const Json& report = entry.report;
  Json row{{"name", entry.scheme.name},
           {"arch", report["config"]["name"]},
           {"mapper", report["config"]["mapper"]},
           {"must_be_exact", must_be_exact(entry.config)}};
  for (const char* key : {"mapping", "area", "run", "config"}) row[key] = report[key];
  const auto against = [&](const char* scheme, const char* key) {
    const Json& own = report.at(pointer_to(key));
    const Json& other = yardstick(entries, entry.list, scheme).at(pointer_to(key));
    return own.is_null() || other.is_null() ? Json()
                                            : ratio(own.get<double>(), other.get<double>());
  };
  row["relative_performance"] = against(kPaperScheme, "run.performance");
  row["relative_energy"] = against(kDenseScheme, "run.total_energy_pj");
  row["relative_time"] = against(kDenseScheme, "run.latency_us");
  row["relative_area"] = against(kDenseScheme, "area.chip_um2");
  return row;
}

}  // namespace

Json compare_schemes(Workload& workload, const ConfigChoice& choice, int jobs) {
  std::vector<Entry> entries = plan_entries(choice);
  run_entries(entries, workload, jobs);
  Json report = report_head("compare");
  const Json& paper = yardstick(entries, kComparisonLists[0], kPaperScheme);
  for (const char* key : {"model", "synthetic_weights", "input", "synthetic_inputs", "config"})
    report[key] = paper[key];
  for (const Entry& entry : entries) report[entry.list].push_back(entry_report(entry, entries));
  return report;
}

}  // namespace bitfold
