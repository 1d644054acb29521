#include "tools/report/summary.hpp"

#include <map>
#include <utility>

#include <fmt/core.h>

#include "common/text.hpp"
#include "tools/report/mesh_summary.hpp"
#include "tools/report/table.hpp"

namespace bitfold {
namespace {

using Row = std::vector<std::string>;

/// Exporters make long names, which differ at their ends.
std::string short_name(const Json& layer) {
  constexpr size_t kWidth = 32;
  const std::string name = layer["name"];
  return name.size() <= kWidth ? name : "..." + name.substr(name.size() - kWidth + 3);
}

Row mapping_row(const std::string& name, const std::string& shape, const Json& mapping) {
  return {name,
          shape,
          percent_text(mapping["zero_bit_ratio"]),
          mapping["ou_count"].dump(),
          mapping["dense_ou_count"].dump(),
          percent_text(mapping["compression"]),
          fmt::format("{:.2f}", mapping["ccq"].get<double>()),
          mapping["crossbars"].dump(),
          mapping["index_bits"].dump()};
}

std::string mapping_table(const Json& report) {
  Table table{{"layer", "K x N", "zero bits", "OUs", "dense", "of dense", "CCQ", "crossbars",
               "index bits"}};
  for (const Json& layer : report["layers"]) {
    table.push_back(
        mapping_row(short_name(layer), layer["rows"].dump() + " x " + layer["cols"].dump(), layer));
  }
  table.push_back(mapping_row("total", "", report["mapping"]));
  return aligned_text(table);
}

std::string spending_table(const Json& report) {
  const Json& run = report["run"];
  const bool has_errors = run["mismatches"].is_number() && run["mismatches"] > 0;
  Table table{{"layer", "cycles", "energy"}};
  for (const auto& share : run["energy_by_component_pj"].items()) {
    if (share.value() > 0) table[0].push_back(share.key());
  }
  const Row components(table[0].begin() + 3, table[0].end());
  if (has_errors) table[0].insert(table[0].end(), {"mismatches", "error"});
  const auto add_row = [&](const std::string& name, const Json& spent) {
    Row& row =
        table.emplace_back(Row{name, spent["cycles"].dump(), energy_text(spent["energy_pj"])});
    for (const std::string& component : components)
      row.push_back(energy_text(spent["energy_by_component_pj"][component]));
    if (has_errors)
      row.insert(row.end(), {spent["mismatches"].dump(), percent_text(spent["relative_error"])});
  };
  for (const Json& layer : report["layers"]) add_row(short_name(layer), layer);
  add_row("total", run);
  return aligned_text(table);
}

std::string operator_counts(const Json& nodes) {
  std::map<std::string, int> counts;
  for (const Json& node : nodes) ++counts[node["op"]];
  Row parts;
  for (const auto& [op, count] : counts) parts.push_back(fmt::format("{} {}", count, op));
  return parts.empty() ? "nothing" : join(parts);
}

Table mapping_facts(const Json& report) {
  const Json& mapping = report["mapping"];
  const Json saving =
      mapping["compression"].is_null() ? Json() : Json(1 - mapping["compression"].get<double>());
  return {
      {"On the PEs", operator_counts(report["layers"])},
      {report.contains("mesh") ? "On vector units" : "On the host",
       operator_counts(report["host_nodes"])},
      {"OU saving", fmt::format("{} ({} OUs against {} dense)", percent_text(saving),
                                mapping["ou_count"].dump(), mapping["dense_ou_count"].dump())},
      {"Index", fmt::format("{} bits with deltas, {} without", mapping["index_bits"].dump(),
                            mapping["absolute_index_bits"].dump())},
      {"Chip", fmt::format("{} PEs, {} of the OU slots used, {} cells a weight",
                           mapping["pes"].dump(), percent_text(mapping["slot_utilisation"]),
                           figure_text(mapping["cells_per_weight"]))},
      {"Area", fmt::format("{}, of which the PEs take {}", area_text(report["area"]["chip_um2"]),
                           area_text(report["area"]["total_um2"]))}};
}

Row estimate_fact(const Json& report) {
  const std::string energy =
      report.contains("run")
          ? percent_text(report["run"]["assumed_energy_share"]) + " of the energy and "
          : "";
  return {"Costs", fmt::format("estimates from technology {}; assumed figures set {}{} of the area",
                               technology_text(report["config"]), energy,
                               percent_text(report["area"]["assumed_share"]))};
}

std::string float_error_fact(const Json& report) {
  constexpr size_t kMostListed = 4;
  const Json& largest = report["run"]["float_error"];
  const Json& outputs = report["outputs"];
  if (largest.is_null()) return "not measured: that needs the model file, and no --no-verify";
  std::string text = error_text(largest) + " against the float model";
  if (outputs.size() == 1) return text;
  if (outputs.size() > kMostListed)
    return fmt::format("{}, the most of {} outputs", text, outputs.size());
  Row parts;
  for (const Json& output : outputs)
    parts.push_back(printable(short_name(output)) + " " + error_text(output["float_error"]));
  return fmt::format("{} ({})", text, join(parts));
}

/// As flags for a shell, with a line for each layer.
std::string chosen_settings_text(const Json& report) {
  const Json& chosen = report["tolerance"];
  if (chosen.is_null()) return {};
  std::string text = fmt::format(
      "Tolerance {} is {}: the error on held-back calibration samples is {:.3g}. In place of it, "
      "{}",
      report["config"]["tolerance"].dump(), chosen["met"] ? "met" : "not met",
      chosen["held_back_error"].get<double>(),
      chosen["layers"].empty() ? "no setting is needed." : "use:");
  std::string layer;
  for (const std::string rule : chosen["layers"]) {
    const std::string earlier = std::exchange(layer, rule.substr(0, rule.rfind(':')));
    if (layer != earlier) text += earlier.empty() ? "\n " : " \\\n ";
    text += " --layer '";
    for (const char letter : printable(rule))
      text += letter == '\'' ? "'\\''" : std::string{letter};
    text += '\'';
  }
  return text + "\n\n";
}

void add_run_facts(const Json& report, Table& facts) {
  const Json& run = report["run"];
  const double samples = run["samples"];
  const auto each = [&](const Json& picojoules) {
    return energy_text(picojoules.get<double>() / samples);
  };
  facts.push_back({"Samples", fmt::format("{}{}, at the {} level", run["samples"].dump(),
                                          report["synthetic_inputs"] ? " (synthetic)" : "",
                                          report["level"].get<std::string>())});
  if (report.contains("mesh")) {
    add_mesh_run_facts(run, facts);
  } else {
    facts.push_back({"Cycles", fmt::format("{} in all; latency {} a sample with the host's work",
                                           run["cycles"].dump(), time_text(run["latency_us"]))});
    facts.push_back(
        {"Energy", fmt::format("{} a sample: PEs {}, bus {}, memory {}, host {}, leakage {}",
                               each(run["total_energy_pj"]), each(run["energy_pj"]),
                               each(run["bus"]["energy_pj"]), each(run["memory"]["energy_pj"]),
                               each(run["host"]["energy_pj"]), each(run["leakage_pj"]))});
  }
  facts.push_back(
      {"Whole chip", fmt::format("{} samples/s, {} mW, {} TOPS, {} TOPS/W, {} TOPS/mm2",
                                 figure_text(run["samples_per_s"]), figure_text(run["power_mw"]),
                                 figure_text(run["tops"]), figure_text(run["tops_per_w"]),
                                 figure_text(run["tops_per_mm2"]))});
  const Json& host = run["host"];
  if (host["activation_macs"] > 0 || host["weight_macs"] > 0) {
    facts.push_back(
        {"MACs",
         fmt::format("{} on the PEs; on the host, {} with weights, and {} between two "
                     "activations ({} of all)",
                     run["macs"].dump(), host["weight_macs"].dump(), host["activation_macs"].dump(),
                     percent_text(run["activation_mac_share"]))});
  }
  if (run["clipped_conversions"] > 0) {
    facts.push_back({"Clipped", run["clipped_conversions"].dump() + " of " +
                                    run["counters"]["adc_conversions"].dump() + " conversions"});
  }
  if (run["counters"]["index_faults"] > 0) {
    facts.push_back({"Index faults",
                     run["counters"]["index_faults"].dump() + " reads of broken table entries"});
  }
  facts.push_back(
      {"Mismatches", run["mismatches"].is_null()
                         ? "not checked"
                         : run["mismatches"].dump() + " against the integer reference"});
  facts.push_back({"Float error", float_error_fact(report)});
  if (run["top1"].is_null()) return;
  facts.push_back(
      {"Accuracy",
       fmt::format("top-1: float {}, integer reference {}, simulated {} at 95% confidence",
                   percent_text(run["top1_float"]), percent_text(run["top1_reference"]),
                   accuracy_text(run))});
}

}  // namespace

std::string percent_text(const Json& share) {
  return share.is_null() ? "-" : fmt::format("{:.1f}%", 100 * share.get<double>());
}

std::string error_text(const Json& error) {
  return error.is_null() ? "-" : figure_text(100 * error.get<double>()) + "%";
}

std::string figure_text(const Json& value) {
  if (value.is_null()) return "-";
  const double figure = value;
  return figure < 999.5 ? fmt::format("{:.3g}", figure) : fmt::format("{:.0f}", figure);
}

std::string energy_text(const Json& picojoules) {
  return with_prefix(picojoules.get<double>() * 1e-12, "J");
}

std::string time_text(const Json& microseconds) {
  return with_prefix(microseconds.get<double>() * 1e-6, "s");
}

std::string area_text(const Json& um2) {
  return figure_text(um2.get<double>() / 1e6) + " mm2";
}

std::string accuracy_text(const Json& run) {
  return fmt::format("{} ({} to {})", percent_text(run["top1"]), percent_text(run["top1_low"]),
                     percent_text(run["top1_high"]));
}

std::string technology_text(const Json& config) {
  const Json& technology = config["technology"];
  const Json& node = technology["scale_to_nm"];
  return technology["name"].get<std::string>() +
         (node.is_number() ? fmt::format(" scaled to {} nm", node.dump()) : "");
}

std::string summary_text(const Json& report) {
  const Json& config = report["config"];
  std::string text = printable(fmt::format(
      "{}{} on {}, mapper {}, sparsity {}", report["model"].get<std::string>(),
      report["synthetic_weights"] ? " (synthetic weights)" : "", config["name"].get<std::string>(),
      config["mapper"].get<std::string>(), config["sparsity"].get<double>()));
  text += "\n\n" + chosen_settings_text(report) + mapping_table(report) + "\n";
  Table facts = mapping_facts(report);
  if (report.contains("mesh")) facts.push_back(mesh_fact(report["mesh"]));
  if (report.contains("run")) {
    text += spending_table(report) + "\n";
    add_run_facts(report, facts);
  }
  facts.push_back(estimate_fact(report));
  return text + aligned_text(facts, 2);
}

}  // namespace bitfold
