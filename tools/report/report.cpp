#include "tools/report/report.hpp"

#include <cmath>

#include "bitfold/common/version.hpp"
#include "common/arithmetic.hpp"
#include "hw/cost/cost_model.hpp"
#include "hw/spec/config/config_key.hpp"
#include "sw/emit/compile.hpp"
#include "sw/emit/mapping_size.hpp"
#include "tools/report/chip_figures.hpp"
#include "tools/report/fidelity_report.hpp"
#include "tools/report/mesh_report.hpp"

namespace bitfold {
namespace {

Json mapping_report(const MappingSize& size, const Architecture& arch) {
  return {{"weights", size.weights},
          {"zero_bit_ratio", ratio(size.zero_bits, size.weight_bits)},
          {"tiles", size.tiles},
          {"segments", size.segments},
          {"ou_count", size.ous},
          {"dense_ou_count", size.dense_ous},
          {"compression", ratio(size.ous, size.dense_ous)},
          {"ccq", ratio(size.ous, arch.slots())},
          {"cells_per_weight", ratio(size.cells(arch), size.weights)},
          {"pes", size.pes},
          {"crossbars", size.pes * arch.cus()},
          {"index_bits", size.index_bits()},
          {"absolute_index_bits", size.absolute_index_bits},
          {"row_index_bits", size.row_index_bits},
          {"output_index_bits", size.output_index_bits},
          {"tile_index_bits", size.tile_index_bits}};
}

/// What a layer and the whole run both report.
struct Spending {
  LayerActivity activity;
  LayerErrors errors;
  uint64_t macs = 0;
  uint64_t tile_index_reads = 0;

  void add(const Spending& other) {
    activity.counters.add(other.activity.counters);
    activity.cycles += other.activity.cycles;
    activity.compute_cycles += other.activity.compute_cycles;
    activity.bus_cycles += other.activity.bus_cycles;
    activity.bus_bytes += other.activity.bus_bytes;
    activity.partial_sums += other.activity.partial_sums;
    activity.cell_current += other.activity.cell_current;
    errors.mismatches += other.errors.mismatches;
    errors.absolute_error += other.errors.absolute_error;
    errors.absolute_reference += other.errors.absolute_reference;
    macs += other.macs;
    tile_index_reads += other.tile_index_reads;
  }
};

Json spending_report(const Spending& spent, bool verified, const Config& config) {
  const Counters& counters = spent.activity.counters;
  const Breakdown energy =
      energy_pj(counters, spent.tile_index_reads, config, spent.activity.cell_current);
  Json counted;
  for (const CounterInfo& counter : kCounters)
    counted[std::string(counter.name)] = counters.*counter.field;
  return {{"macs", spent.macs},
          {"cycles", spent.activity.cycles},
          {"compute_cycles", spent.activity.compute_cycles},
          {"energy_pj", total_of(energy)},
          {"energy_by_component_pj", breakdown_report(energy)},
          {"mismatches", verified ? Json(spent.errors.mismatches) : Json()},
          {"relative_error", ratio(spent.errors.absolute_error, spent.errors.absolute_reference)},
          {"clipped_conversions", counters.adc_clips},
          {"cu_imbalance", ratio(counters.compute_cycles * config.arch.cus(), counters.cu_cycles)},
          {"bus",
           {{"bytes", spent.activity.bus_bytes},
            {"cycles", spent.activity.bus_cycles},
            {"energy_pj", bus_energy_pj(spent.activity.bus_bytes, config)}}},
          // Each byte on the bus is written to a PE's buffer and read from it, or the reverse.
          {"buffer_bytes", 2 * spent.activity.bus_bytes + ceil_div(counters.dac_drives, 8)},
          {"index_bit_reads", index_bit_reads(counters, spent.tile_index_reads, config.arch)},
          {"counters", counted}};
}

Json accuracy_report(const RunTotals& totals) {
  const auto top1 = [&](bool known, uint64_t correct) {
    return totals.labelled && known ? ratio(correct, totals.labels) : Json();
  };
  const Json simulated = top1(true, totals.correct);
  const auto end = [&](int side) {
    if (simulated.is_null()) return Json();
    return Json(interval_end(simulated, static_cast<double>(totals.labels), side));
  };
  return {{"output_mismatches", totals.verified ? Json(totals.output_mismatches) : Json()},
          {"top1", simulated},
          {"top1_low", end(-1)},
          {"top1_high", end(1)},
          {"top1_reference", top1(totals.verified, totals.correct_reference)},
          {"top1_float", top1(totals.float_model_ran(), totals.correct_float)}};
}

}  // namespace

Json report_head(const std::string& command) {
  return {{"command", command}, {"version", version()}, {"format_version", kReportFormatVersion}};
}

Json config_report(const Config& config) {
  Json tree;
  for (const ConfigKey& key : config_keys()) {
    std::visit([&](const auto& value) { tree[pointer_to(key.name)] = value; }, key.get(config));
  }
  return tree;
}

Json program_report(const Program& program) {
  const Image& image = program.image;
  const Architecture& arch = image.config.arch;
  MappingSize total{.pes = image.pe_count};
  Json layers = Json::array();
  for (size_t l = 0; l < image.layers.size(); ++l) {
    const Layer& layer = program.network.layers()[l];
    const Config own = mapping_config(layer, image.config);
    const MappingSize size = measure_mapping(image.layers[l], layer.weights, own);
    total.add(size);
    layers.push_back({{"name", layer.name},
                      {"op", layer.op},
                      {"rows", layer.weights.rows()},
                      {"cols", layer.weights.cols},
                      {"groups", layer.weights.groups},
                      {"weight_bits", own.arch.weight_bits},
                      {"input_bits", layer.input_bits > 0 ? layer.input_bits : arch.input_bits},
                      {"mapper", own.compiler.mapper},
                      {"vectors_per_sample", layer.vectors_per_sample},
                      {"copies", image.layers[l].copies()}});
    layers.back().update(mapping_report(size, arch));
  }
  Json host_nodes = Json::array();
  for (const HostNode& node : program.network.host_nodes()) {
    host_nodes.push_back(
        {{"name", node.name}, {"op", node.op}, {"operations_per_sample", node.operations}});
  }
  const ChipContent chip = whole_chip(program);
  const ProgrammingCost programming = programming_cost(chip, image.config);

  Json report = report_head("compile");
  report["model"] = image.source;
  report["synthetic_weights"] = program.network.synthetic_weights();
  report["config"] = config_report(image.config);
  report["mapping"] = mapping_report(total, arch);
  report["mapping"]["slot_utilisation"] =
      ratio(total.ous, chip_pes(image) * arch.cus() * arch.slots());
  report["area"] = area_report(chip, image.config);
  report["programming"] = {{"cells", programming.cells},
                           {"energy_pj", programming.energy_pj},
                           {"write_us", programming.write_ns / 1e3}};
  report["layers"] = std::move(layers);
  report["host_nodes"] = std::move(host_nodes);
  if (image.schedule) report["mesh"] = mesh_report(program);
  report["outputs"] = outputs_report(program.network);
  report["tolerance"] = tolerance_report(program);
  return report;
}

Json run_report(const Program& program, const Dataset& dataset, model::Level level,
                const RunTotals& totals) {
  const Config& config = program.image.config;
  Json report = program_report(program);
  report["command"] = "run";
  report["level"] = level == model::Level::kCycle ? "cycle" : "tlm";
  report["input"] = dataset.source.filename().string();
  report["synthetic_inputs"] = dataset.synthetic;
  report["programming"]["bus_cycles"] = totals.programming_cycles;

  Spending all;
  for (size_t l = 0; l < totals.activity.size(); ++l) {
    const Layer& layer = program.network.layers()[l];
    Json& row = report["layers"][l];
    const uint64_t vectors = totals.vectors[l];
    row["vectors"] = vectors;
    const Spending spent{totals.activity[l], totals.errors[l],
                         vectors * layer.weights.values.size(),
                         vectors * row["tile_index_bits"].get<uint64_t>()};
    row.update(spending_report(spent, totals.verified, config));
    all.add(spent);
  }
  const Breakdown energy =
      energy_pj(all.activity.counters, all.tile_index_reads, config, all.activity.cell_current);
  const ChipContent chip = whole_chip(program);
  Json run{{"samples", totals.samples}};
  run.update(spending_report(all, totals.verified, config));
  run.update(accuracy_report(totals));
  std::optional<MeshPace> pace;
  if (config.mesh.enabled()) pace.emplace(program, totals.steady);
  const ChipTime time =
      pace ? mesh_chip_time(program, chip, totals, *pace) : bus_chip_time(program, chip, totals);
  run.update(chip_report(config, chip, time, totals.samples, energy, all.macs));
  run["performance"] =
      ratio(totals.samples, report["mapping"]["ccq"].get<double>() * total_of(energy));
  const HostWork& host = totals.host;
  run["host"].update(
      {{"activation_macs", host.activation_macs}, {"weight_macs", host.weight_macs}});
  run["activation_mac_share"] =
      ratio(host.activation_macs, all.macs + host.activation_macs + host.weight_macs);
  report["run"] = std::move(run);
  if (pace) add_mesh_run(program, totals, *pace, report);
  add_fidelity(totals, report);
  return report;
}

double interval_end(double share, double samples, int side) {
  constexpr double kZ = 1.959964;
  const double spread = kZ * kZ / samples;
  const double margin = std::sqrt(spread * (share * (1 - share) + spread / 4));
  const double end = (share + spread / 2 + side * margin) / (1 + spread);
  return side < 0 ? std::clamp(end, 0.0, share) : std::clamp(end, share, 1.0);
}

Json::json_pointer pointer_to(const std::string& key) {
  std::string pointer = "/" + key;
  std::ranges::replace(pointer, '.', '/');
  return Json::json_pointer(pointer);
}

std::string cell_text(const Json& value) {
  if (value.is_string()) return value;
  return value.is_null() ? "" : value.dump();
}

std::string json_text(const Json& report) {
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace bitfold
