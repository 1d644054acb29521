#include "tools/compare/comparison.hpp"

#include "bitfold/simulator.hpp"
#include "common/progress.hpp"
#include "platform/run/fit_to_chip.hpp"
#include "sw/compiler/place_program.hpp"
#include "tools/compare/schemes.hpp"

namespace bitfold {
namespace {

struct Entry {
  const char* list;
  Scheme scheme;
  Config config;
  Json report;            ///< Null until it has run.
  double needed_mm2 = 0;  ///< Above 0 if it does not fit the area, and so never runs.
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
    if (!first.report.is_null() || first.needed_mm2 > 0) continue;
    Program program = workload.unplaced_program(first.config, jobs);
    for (Entry& entry : entries) {
      if (!compile_alike(entry.config, first.config)) continue;
      const Entry& twin = *std::ranges::find(entries, entry.config, &Entry::config);
      entry.report = twin.report;
      entry.needed_mm2 = twin.needed_mm2;
      try {
        if (&twin == &entry) {
          workload.place(program, entry.config);
          calibrate_adc_range(program, workload.calibration_samples(), jobs);
          entry.report = simulate(program, workload.dataset(), options).report;
        }
      } catch (const AreaShortage& shortage) {
        entry.needed_mm2 = shortage.needed_mm2;
      }
      progress.advance();
    }
  }
}

/// The report of the scheme `name` in `list`, or else of that scheme as published. Null if it did
/// not run.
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
    const Json& measure = yardstick(entries, entry.list, scheme);
    const Json other = measure.is_null() ? Json() : measure.at(pointer_to(key));
    return own.is_null() || other.is_null() ? Json()
                                            : ratio(own.get<double>(), other.get<double>());
  };
  row["relative_performance"] = against(kPaperScheme, "run.performance");
  row["relative_energy"] = against(kDenseScheme, "run.total_energy_pj");
  row["relative_time"] = against(kDenseScheme, "run.latency_us");
  row["relative_area"] = against(kDenseScheme, "area.chip_um2");
  row["relative_samples_per_s"] = against(kDenseScheme, "run.samples_per_s");
  return row;
}

}  // namespace

Json compare_schemes(Workload& workload, const ConfigChoice& choice, int jobs) {
  std::vector<Entry> entries = plan_entries(choice);
  run_entries(entries, workload, jobs);
  Json report = report_head("compare");
  const Entry& least = *std::ranges::min_element(entries, {}, &Entry::needed_mm2);
  if (least.needed_mm2 > 0) {
    throw AreaShortage(fmt::format("{}: the smallest scheme, {}", workload.files().model.string(),
                                   least.scheme.name),
                       least.needed_mm2, least.config.mesh.area_mm2);
  }
  const Json& paper = yardstick(entries, kComparisonLists[0], kPaperScheme);
  for (const char* key : {"model", "synthetic_weights", "input", "synthetic_inputs", "config"})
    report[key] = (paper.is_null() ? least.report : paper)[key];
  for (const char* list : kComparisonLists) report[list] = Json::array();
  for (const Entry& entry : entries) {
    if (entry.needed_mm2 == 0) {
      report[entry.list].push_back(entry_report(entry, entries));
    } else {
      report["too_large"].push_back(
          {{"list", entry.list}, {"name", entry.scheme.name}, {"needed_mm2", entry.needed_mm2}});
    }
  }
  return report;
}

}  // namespace bitfold
