#include "tools/report/chip_figures.hpp"

#include "common/arithmetic.hpp"
#include "hw/cost/mesh_cost.hpp"

namespace bitfold {
namespace {

uint64_t sum_over_layers(const RunTotals& totals, uint64_t LayerActivity::*field) {
  uint64_t sum = 0;
  for (const LayerActivity& layer : totals.activity) sum += layer.*field;
  return sum;
}

/// With a sample in every layer, the busiest resource would set the pace.
uint64_t bottleneck_cycles(const RunTotals& totals, uint64_t host_cycles) {
  uint64_t most = std::max(host_cycles, sum_over_layers(totals, &LayerActivity::bus_cycles));
  for (const LayerActivity& layer : totals.activity) most = std::max(most, layer.cycles);
  for (const uint64_t busy : totals.pe_busy_cycles) most = std::max(most, busy);
  return most;
}

Json assumed_share(const Breakdown& pes, const Breakdown& system) {
  return ratio(assumed_part_of(pes) + assumed_part_of(system), total_of(pes) + total_of(system));
}

}  // namespace

Json breakdown_report(const Breakdown& breakdown) {
  Json shares = Json::object();
  for (const Share& share : breakdown) shares[std::string(share.component)] = share.amount;
  return shares;
}

Json area_report(const ChipContent& chip, const Config& config) {
  const Breakdown pes = area_um2(chip, config);
  const Breakdown system = system_area_um2(chip, config);
  return {{"total_um2", total_of(pes)},
          {"by_component_um2", breakdown_report(pes)},
          {"chip_um2", total_of(pes) + total_of(system)},
          {"system_by_component_um2", breakdown_report(system)},
          {"memory_bytes", chip.memory_bytes},
          {"assumed_share", assumed_share(pes, system)}};
}

ChipTime bus_chip_time(const Program& program, const ChipContent& chip, const RunTotals& totals) {
  const Config& config = program.image.config;
  const uint64_t operations =
      totals.host.operations + sum_over_layers(totals, &LayerActivity::partial_sums);
  const uint64_t host_cycles = ceil_div(operations, config.arch.host_ops_per_cycle);
  const uint64_t cycles = sum_over_layers(totals, &LayerActivity::cycles);
  const double time_ns = static_cast<double>(cycles + host_cycles) / config.arch.clock_ghz;
  const auto samples = static_cast<double>(totals.samples);
  return {
      operations,
      host_cycles,
      time_ns,
      time_ns / 1e3 / samples,
      ratio(samples * config.arch.clock_ghz * 1e9, bottleneck_cycles(totals, host_cycles)),
      ratio(totals.counters().busy_cycles, cycles * chip.pes),
      system_energy_pj({sum_over_layers(totals, &LayerActivity::bus_bytes), operations, time_ns},
                       chip, config)};
}

ChipTime mesh_chip_time(const Program& program, const ChipContent& chip, const RunTotals& totals,
                        const MeshPace& pace) {
  const Config& config = program.image.config;
  const double sample_ns = pace.sample_cycles / config.arch.clock_ghz;
  ChipTime time{
      .time_ns = sample_ns * static_cast<double>(totals.samples),
      .latency_us = static_cast<double>(totals.mesh.latency_cycles) / config.arch.clock_ghz / 1e3,
      .pipelined_samples_per_s = 1e9 / sample_ns,
      .system_pj = mesh_energy_pj(totals.mesh, chip, config)};
  for (const ClusterActivity& cluster : totals.mesh.clusters) {
    time.operations += cluster.vector_operations;
    time.host_cycles += cluster.vector_cycles;
  }
  double load = 0;
  for (const PeTime& pe : totals.steady.pes) load += pace.load_of(pe.working);
  time.pe_utilisation = ratio(load, chip.pes);
  time.system_pj.push_back(leakage_pj(time.time_ns, chip, config));
  return time;
}

Json chip_report(const Config& config, const ChipContent& chip, const ChipTime& time,
                 uint64_t sample_count, const Breakdown& pe_energy, uint64_t macs) {
  const double time_ns = time.time_ns;
  const Json system_pj = breakdown_report(time.system_pj);
  const double chip_pj = total_of(pe_energy) + total_of(time.system_pj);
  const double chip_mm2 = chip_area_um2(chip, config) / 1e6;
  const auto samples = static_cast<double>(sample_count);
  // A MAC is two operations. One operation a picojoule is 1 TOPS/W; 1,000 a nanosecond are 1 TOPS.
  const double ops = 2 * static_cast<double>(macs);
  Json report{{"host",
               {{"operations", time.operations},
                {"cycles", time.host_cycles},
                {"energy_pj", system_pj["host"]}}},
              {"memory", {{"energy_pj", system_pj["memory"]}}},
              {"leakage_pj", system_pj["leakage"]},
              {"total_energy_pj", chip_pj},
              {"energy_per_sample_pj", total_of(pe_energy) / samples},
              {"total_energy_per_sample_pj", chip_pj / samples},
              {"assumed_energy_share", assumed_share(pe_energy, time.system_pj)},
              {"latency_us", time.latency_us},
              {"samples_per_s", ratio(samples * 1e9, time_ns)},
              {"power_mw", ratio(chip_pj, time_ns)},
              {"tops", ratio(ops / 1e3, time_ns)},
              {"tops_per_w", ratio(ops, chip_pj)},
              {"tops_per_mm2", ratio(ops / 1e3, time_ns * chip_mm2)},
              {"pipelined_samples_per_s", time.pipelined_samples_per_s},
              {"pe_utilisation", time.pe_utilisation}};
  for (const char* part : {"routers", "links", "port"}) {
    if (system_pj.contains(part)) report["network_energy_pj"][part] = system_pj[part];
  }
  return report;
}

}  // namespace bitfold
