#include "tools/report/chip_figures.hpp"

#include "common/arithmetic.hpp"
#include "sw/emit/mapping_size.hpp"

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

ChipContent whole_chip(const Program& program) {
  const Architecture& arch = program.image.config.arch;
  uint64_t largest = 0;
  for (const Layer& layer : program.network.layers()) {
    largest = std::max<uint64_t>(
        {largest, layer.weights.rows(), layer.vectors_per_sample * layer.weights.cols});
  }
  ChipContent chip = chip_content(program.image);
  // A layer reads one tensor of bytes and writes another, and one job at a time is staged.
  chip.memory_bytes = 2 * largest + static_cast<uint64_t>(pe_buffer_bytes(arch));
  return chip;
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

Json chip_report(const Program& program, const ChipContent& chip, const RunTotals& totals,
                 const Breakdown& pe_energy, uint64_t macs) {
  const Config& config = program.image.config;
  const uint64_t operations =
      totals.host.operations + sum_over_layers(totals, &LayerActivity::partial_sums);
  const uint64_t host_cycles = ceil_div(operations, config.arch.host_ops_per_cycle);
  const uint64_t cycles = sum_over_layers(totals, &LayerActivity::cycles);
  const double time_ns = static_cast<double>(cycles + host_cycles) / config.arch.clock_ghz;
  const Breakdown system = system_energy_pj(
      {sum_over_layers(totals, &LayerActivity::bus_bytes), operations, time_ns}, chip, config);
  const Json system_pj = breakdown_report(system);
  const double chip_pj = total_of(pe_energy) + total_of(system);
  const double chip_mm2 =
      (total_of(area_um2(chip, config)) + total_of(system_area_um2(chip, config))) / 1e6;
  const auto samples = static_cast<double>(totals.samples);
  // A MAC is two operations. One operation a picojoule is 1 TOPS/W; 1,000 a nanosecond are 1 TOPS.
  const double ops = 2 * static_cast<double>(macs);
  return {{"host",
           {{"operations", operations}, {"cycles", host_cycles}, {"energy_pj", system_pj["host"]}}},
          {"memory", {{"energy_pj", system_pj["memory"]}}},
          {"leakage_pj", system_pj["leakage"]},
          {"total_energy_pj", chip_pj},
          {"energy_per_sample_pj", total_of(pe_energy) / samples},
          {"total_energy_per_sample_pj", chip_pj / samples},
          {"assumed_energy_share", assumed_share(pe_energy, system)},
          {"latency_us", time_ns / 1e3 / samples},
          {"samples_per_s", ratio(samples * 1e9, time_ns)},
          {"power_mw", ratio(chip_pj, time_ns)},
          {"tops", ratio(ops / 1e3, time_ns)},
          {"tops_per_w", ratio(ops, chip_pj)},
          {"tops_per_mm2", ratio(ops / 1e3, time_ns * chip_mm2)},
          {"pipelined_samples_per_s",
           ratio(samples * config.arch.clock_ghz * 1e9, bottleneck_cycles(totals, host_cycles))},
          {"pe_utilisation", ratio(totals.counters().busy_cycles, cycles * chip.pes)}};
}

}  // namespace bitfold
