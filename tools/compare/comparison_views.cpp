// A comparison's report as text and as a table.
#include <fmt/core.h>

#include "common/text.hpp"
#include "tools/compare/comparison.hpp"
#include "tools/report/summary.hpp"

namespace bitfold {
namespace {

std::string times_text(const Json& factor) {
  return factor.is_null() ? "-" : fmt::format("{:.2f}x", factor.get<double>());
}

/// What a comparison of meshes says about each.
void add_pace_columns(const Json& entries, Table& table) {
  table[0].insert(table[0].begin() + 1, {"PEs", "samples/s", "vs dense", "limit"});
  for (size_t i = 0; i < entries.size(); ++i) {
    const Json& run = entries[i]["run"];
    table[i + 1].insert(
        table[i + 1].begin() + 1,
        {entries[i]["mapping"]["pes"].dump(), figure_text(run["samples_per_s"]),
         times_text(entries[i]["relative_samples_per_s"]),
         run.contains("bottleneck") ? run["bottleneck"]["kind"].get<std::string>() : "-"});
  }
}

std::string too_large_text(const Json& report) {
  std::vector<std::string> names;
  for (const Json& entry : report.value("too_large", Json::array())) {
    const std::string start = entry["name"].get<std::string>() + " (";
    if (std::ranges::none_of(names,
                             [&](const std::string& name) { return name.starts_with(start); }))
      names.push_back(start + area_text(entry["needed_mm2"].get<double>() * 1e6) + ")");
  }
  return names.empty()
             ? ""
             : printable("Too large for the area even without copies: " + join(names)) + ".\n";
}

std::string list_text(const char* heading, const Json& entries) {
  if (entries.empty()) return fmt::format("{}: nothing fits\n", heading);
  const bool labelled = !entries[0]["run"]["top1"].is_null();
  Table table{{heading, "energy", "vs dense", "time", "vs dense", "area", "vs dense", "in the PEs",
               "TOPS/W", "TOPS/mm2", "cells/weight", "OUs", "performance", "mismatches",
               "float error"}};
  if (labelled) table[0].emplace_back("top-1 (95% interval)");
  for (const Json& entry : entries) {
    const Json& run = entry["run"];
    table.push_back({entry["name"], energy_text(run["total_energy_per_sample_pj"]),
                     times_text(entry["relative_energy"]), time_text(run["latency_us"]),
                     times_text(entry["relative_time"]), area_text(entry["area"]["chip_um2"]),
                     times_text(entry["relative_area"]), energy_text(run["energy_per_sample_pj"]),
                     figure_text(run["tops_per_w"]), figure_text(run["tops_per_mm2"]),
                     figure_text(entry["mapping"]["cells_per_weight"]),
                     entry["mapping"]["ou_count"].dump(), times_text(entry["relative_performance"]),
                     run["mismatches"].dump(), error_text(run["float_error"])});
    if (labelled) table.back().push_back(accuracy_text(run));
  }
  const Json& chip = entries[0]["config"]["chip"];
  if (chip["topology"] == "mesh" || chip["area_mm2"] > 0) add_pace_columns(entries, table);
  return aligned_text(table);
}

/// Some list has one, though the schemes of others may all be too large.
const Json& any_entry(const Json& report) {
  return report[*std::ranges::find_if(kComparisonLists,
                                      [&](const char* list) { return !report[list].empty(); })][0];
}

/// From the least to the most that any scheme has.
std::string share_range(const Json& report, const char* key) {
  Json least;
  Json most;
  for (const char* list : kComparisonLists) {
    for (const Json& entry : report[list]) {
      const Json& share = entry.at(pointer_to(key));
      if (share.is_null()) continue;
      if (least.is_null() || share < least) least = share;
      if (most.is_null() || share > most) most = share;
    }
  }
  const std::string from = percent_text(least);
  return from == percent_text(most) ? from : from + " to " + percent_text(most);
}

}  // namespace

std::vector<std::string> technologies_in(const Json& report) {
  std::vector<std::string> names;
  for (const Json& entry : report["schemes"]) {
    const std::string name = technology_text(entry["config"]);
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

std::string comparison_text(const Json& report) {
  const std::string title = fmt::format(
      "{}{}, sparsity {}, {} {}samples", report["model"].get<std::string>(),
      report["synthetic_weights"] ? " (synthetic weights)" : "",
      report["config"]["sparsity"].get<double>(), any_entry(report)["run"]["samples"].dump(),
      report["synthetic_inputs"] ? "synthetic " : "");
  return fmt::format(
      "{}\nEnergy and time are the whole chip's, for one sample.\n\n{}\n"
      "With the savings that are open to all: the inner loop and zero skipping.\n{}\n{}\n{}"
      "Performance is the paper's 1 / (CCQ x energy in the PEs), against the scheme paper.\n"
      "Costs are estimates from technology {}.\n{} of the energy and {} of the area rest on "
      "assumed figures.\n",
      printable(title), list_text("as published", report["schemes"]),
      list_text("with savings", report["schemes_with_savings"]),
      list_text("ablation", report["ablation"]), too_large_text(report),
      printable(join(technologies_in(report), " and ")),
      share_range(report, "run.assumed_energy_share"), share_range(report, "area.assumed_share"));
}

Table comparison_table(const Json& report) {
  // New columns go at the end, for those who read the file by position.
  const std::vector<std::string> keys{"name",
                                      "arch",
                                      "mapper",
                                      "mapping.ou_count",
                                      "mapping.ccq",
                                      "mapping.crossbars",
                                      "mapping.index_bits",
                                      "area.total_um2",
                                      "run.samples",
                                      "run.cycles",
                                      "run.energy_pj",
                                      "run.performance",
                                      "relative_performance",
                                      "run.mismatches",
                                      "run.top1",
                                      "run.top1_low",
                                      "run.top1_high",
                                      "run.total_energy_per_sample_pj",
                                      "run.latency_us",
                                      "area.chip_um2",
                                      "relative_energy",
                                      "relative_time",
                                      "relative_area",
                                      "run.samples_per_s",
                                      "run.power_mw",
                                      "run.tops",
                                      "run.tops_per_w",
                                      "run.tops_per_mm2",
                                      "mapping.cells_per_weight",
                                      "config.technology.name",
                                      "run.assumed_energy_share",
                                      "area.assumed_share",
                                      "mapping.pes",
                                      "relative_samples_per_s",
                                      "run.float_error"};
  Table table{{"list", "model", "synthetic_weights", "synthetic_inputs"}};
  table[0].insert(table[0].end(), keys.begin(), keys.end());
  for (const char* list : kComparisonLists) {
    for (const Json& entry : report[list]) {
      table.push_back({list, report["model"], report["synthetic_weights"].dump(),
                       report["synthetic_inputs"].dump()});
      for (const std::string& key : keys)
        table.back().push_back(cell_text(entry.at(pointer_to(key))));
    }
  }
  return table;
}

}  // namespace bitfold
