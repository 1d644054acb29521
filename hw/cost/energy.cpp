#include <cmath>

#include "hw/cost/cost_model.hpp"
#include "hw/cost/prices.hpp"
#include "hw/spec/cell_figures.hpp"

namespace bitfold {
namespace {

Amount events(uint64_t count, const Amount& each) {
  return each * static_cast<double>(count);
}

Amount leakage_mw(const Breakdown& area_um2, const Amount& mw_per_mm2) {
  return Amount{total_of(area_um2), assumed_part_of(area_um2)} * 1e-6 * mw_per_mm2;
}

Amount cells_mw(const Counters& counters, uint64_t cell_current, const Prices& price,
                const Config& config) {
  const Architecture& arch = config.arch;
  const Devices& devices = config.devices;
  if (devices.read_volts == 0) {
    return events(counters.ou_activations, price[&Technology::cell_read_mw] * arch.ou_height *
                                               (arch.ou_width + devices.compensate));
  }
  // A DAC draws its current from the full voltage, whatever level it gives.
  const double microsiemens = std::ldexp(static_cast<double>(cell_current), -kCurrentFractionBits) *
                              step_us(arch, devices) / arch.max_dac_level();
  return as_assumed({microsiemens * devices.read_volts * devices.read_volts * 1e-3});
}

}  // namespace

uint64_t index_bit_reads(const Counters& counters, uint64_t tile_index_reads,
                         const Architecture& arch) {
  if (!arch.index_tables) return 0;
  return counters.row_index_bits + counters.output_index_bits + tile_index_reads;
}

Breakdown energy_pj(const Counters& counters, uint64_t tile_index_reads, const Config& config,
                    uint64_t cell_current) {
  using T = Technology;
  const Prices price(config);
  const Architecture& arch = config.arch;
  const auto cycles = [&](uint64_t count, const Amount& mw) {
    return price.for_one_cycle(events(count, mw));
  };
  const auto reads = [&](uint64_t count, const Amount& mw) {
    return price.for_one_read(events(count, mw));
  };
  const bool compensates = config.devices.compensate;
  const uint64_t bit_lines = counters.adc_conversions + compensates * counters.ou_activations;
  // A line is charged along its whole length, however small the OU is.
  const Amount lines =
      events(counters.dac_drives,
             price[&T::wordline_cell_pj] * (arch.crossbar_cols + compensates * arch.lanes())) +
      events(bit_lines, price[&T::bitline_cell_pj] * arch.crossbar_rows);
  const Amount mirrors =
      cycles(compensates * counters.adc_conversions, as_assumed(price[&T::index_read_mw]));
  return {
      share_of("dac", reads(counters.dac_drives, price[&T::dac_mw] * price.dac_factor()) +
                          events(counters.wordline_loads, price[&T::wordline_load_pj])),
      share_of("crossbar",
               price.for_one_read(cells_mw(counters, cell_current, price, config)) + lines),
      share_of("adc", cycles(counters.adc_conversions, price.adc_mw()) +
                          reads(bit_lines, price[&T::sample_hold_mw]) + mirrors +
                          events(counters.mux_switches, price[&T::mux_switch_pj])),
      share_of("index",
               cycles(index_bit_reads(counters, tile_index_reads, arch), price[&T::index_read_mw])),
      share_of("shift_add", cycles(counters.shift_adds, price.addition_mw())),
      share_of("buffer", cycles(counters.cu_cycles, price[&T::buffer_mw]) +
                             events(counters.dac_drives, price[&T::input_bit_pj] * arch.dac_bits)),
      share_of("controller", cycles(counters.busy_cycles, price[&T::controller_mw])),
  };
}

double bus_energy_pj(uint64_t bytes, const Config& config) {
  return events(bytes, Prices(config)[&Technology::bus_byte_pj]).total;
}

Share leakage_pj(double time_ns, const ChipContent& chip, const Config& config) {
  using T = Technology;
  const Prices price(config);
  const Amount static_mw =
      leakage_mw(area_um2(chip, config), price[&T::leakage_mw_per_mm2]) +
      leakage_mw(system_area_um2(chip, config), price[&T::system_leakage_mw_per_mm2]);
  return share_of("leakage", static_mw * time_ns);
}

Breakdown system_energy_pj(const SystemActivity& activity, const ChipContent& chip,
                           const Config& config) {
  using T = Technology;
  const Prices price(config);
  // A byte on the bus passes the host's memory once, and goes into a PE's buffer and out again.
  const Amount sram_pj = price.sram_byte_pj(static_cast<double>(chip.memory_bytes)) +
                         price.sram_byte_pj(pe_buffer_bytes(config.arch)) * 2;
  return {share_of("host", events(activity.host_operations, price[&T::host_op_pj])),
          share_of("bus", events(activity.bus_bytes, price[&T::bus_byte_pj])),
          share_of("memory", events(activity.bus_bytes, sram_pj)),
          leakage_pj(activity.time_ns, chip, config)};
}

}  // namespace bitfold
