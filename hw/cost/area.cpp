#include <algorithm>

#include "common/arithmetic.hpp"
#include "hw/cost/cost_model.hpp"
#include "hw/cost/logic_area.hpp"
#include "hw/cost/mesh_cost.hpp"
#include "hw/cost/prices.hpp"
#include "hw/spec/cell_figures.hpp"
#include "hw/spec/code_bits.hpp"
#include "hw/spec/index_format.hpp"

namespace bitfold {
namespace {

/// An input vector of bytes, and its sums of 32 bits.
double vector_bytes(const Architecture& arch) {
  return arch.tile_rows() + 4.0 * arch.tile_cols();
}

/// Two copies of the vector for each input port, and two banks for each output port.
double banked_cu_bytes(const Architecture& arch) {
  const int beats = ceil_div(arch.ou_width * arch.fanout, arch.ports());
  const int bank_bits =
      std::min(32, code_bits(arch) + arch.input_bits + 1 + bits_for(arch.slots() * beats - 1));
  return 2.0 / 8 *
         (arch.gather_ports() * arch.tile_rows() * arch.input_bits +
          arch.ports() * arch.tile_cols() * bank_bits);
}

/// Of one PE.
struct Logic {
  Amount decoders, adders, control;
  double cu_buffer_bytes = 0;  ///< What that leaves to be priced as memory, in each CU.
};

Logic logic_of(const Prices& price, const Config& config) {
  const Architecture& arch = config.arch;
  if (config.technology.logic_scale == 0) {
    const int adders = results_a_cycle(arch) + (arch.banked() ? arch.ou_width : 0);
    return {{},
            price[&Technology::shift_add_um2] * (arch.cus() * adders),
            price[&Technology::controller_um2],
            arch.banked() ? banked_cu_bytes(arch) : vector_bytes(arch)};
  }
  const Amount scale = price[&Technology::logic_scale];
  const LogicArea cells = synthesised_logic_um2(arch);
  return {scale * cells.decoders, scale * cells.adders, scale * cells.control,
          arch.banked() ? banked_cu_bytes(arch) : 0};
}

Amount crossbar_um2(const Prices& price, const Config& config) {
  const Architecture& arch = config.arch;
  const int flags = arch.flip_columns ? arch.bands() * arch.tile_cols() : 0;
  const auto references = static_cast<double>(reference_cells(arch, config.devices));
  return price[&Technology::cell_um2] *
         (arch.crossbar_rows * arch.crossbar_cols + flags + references);
}

/// Of one CU. A mirror subtracts the reference column's current before each ADC.
Amount converters_um2(const Prices& price, const Config& config) {
  const Architecture& arch = config.arch;
  const bool compensates = config.devices.compensate;
  return (price.adc_um2() + as_assumed(price[&Technology::index_read_um2]) * compensates) *
             arch.adcs() +
         price[&Technology::sample_hold_um2] * (arch.crossbar_cols + compensates * arch.lanes());
}

/// Of one CU: its cells, and readouts for one entry and for the indices that a cycle's results
/// need.
Amount index_um2(const Prices& price, const ChipContent& chip, const Architecture& arch) {
  if (!arch.index_tables) return {};
  uint64_t cells = 0;
  for (const CuContent& cu : chip.cus) cells = std::max(cells, cu.index_cells);
  const double readouts =
      IndexFormat(arch).max_entry_bits() + results_a_cycle(arch) * bits_for(arch.tile_cols() - 1);
  return price[&Technology::cell_um2] * static_cast<double>(cells) +
         price[&Technology::index_read_um2] * readouts;
}

}  // namespace

double pe_buffer_bytes(const Architecture& arch) {
  return arch.buffered_jobs() * arch.pe_buffer_vectors * vector_bytes(arch);
}

Breakdown area_um2(const ChipContent& chip, const Config& config) {
  using T = Technology;
  const Prices price(config);
  const Architecture& arch = config.arch;
  const auto pes = static_cast<double>(chip.pes);
  const double cus = pes * arch.cus();
  const Logic logic = logic_of(price, config);
  return {
      share_of("dac", price[&T::dac_um2] * price.dac_factor() * (cus * arch.crossbar_rows)),
      share_of("crossbar", crossbar_um2(price, config) * cus),
      share_of("adc", converters_um2(price, config) * cus),
      share_of("index", index_um2(price, chip, arch) * cus + logic.decoders * pes),
      share_of("shift_add", logic.adders * pes),
      share_of("buffer", price[&T::buffer_byte_um2] *
                             (cus * logic.cu_buffer_bytes + pes * pe_buffer_bytes(arch))),
      share_of("controller", logic.control * pes),
  };
}

Breakdown system_area_um2(const ChipContent& chip, const Config& config) {
  if (config.mesh.enabled()) return mesh_area_um2(chip, config);
  using T = Technology;
  const Prices price(config);
  const Architecture& arch = config.arch;
  return {
      share_of("host", price[&T::host_lane_um2] * arch.host_ops_per_cycle),
      share_of("bus",
               price[&T::bus_byte_um2] * arch.bus_bytes_per_cycle * static_cast<double>(chip.pes)),
      share_of("memory", price[&T::buffer_byte_um2] * static_cast<double>(chip.memory_bytes)),
  };
}

double chip_area_um2(const ChipContent& chip, const Config& config) {
  return total_of(area_um2(chip, config)) + total_of(system_area_um2(chip, config));
}

}  // namespace bitfold
