#include "hw/spec/config/config_key.hpp"

namespace bitfold {

std::vector<ConfigKey> architecture_keys() {
  using A = Architecture;
  using keys::integer;
  constexpr Binding kImage = Binding::kImage;
  constexpr Binding kRun = Binding::kRun;
  ConfigKey index_tables =
      keys::boolean("index_tables", kImage, &A::index_tables,
                    "Whether the CUs have index tables; auto is false for mapper dense only");
  index_tables.values += ", auto";  // Decided once the mapper is known: see Resolver.
  return {
      integer("crossbar.rows", kImage, &A::crossbar_rows, {1, 1024}, "Word lines of a crossbar"),
      integer("crossbar.cols", kImage, &A::crossbar_cols, {1, 1024}, "Bit lines of a crossbar"),
      integer("crossbar.cell_bits", kImage, &A::cell_bits, {1, 8}, "Bits that one cell stores"),
      keys::boolean("crossbar.flip_columns", kRun, &A::flip_columns,
                    "Store a column that is more than half full as its complement"),
      integer("ou.height", kImage, &A::ou_height, {1, 1024}, "Rows activated together"),
      integer("ou.width", kImage, &A::ou_width, {1, 1024}, "Columns read together"),
      integer("ou.fanout", kImage, &A::fanout, {1, 1024},
              "Outputs that one stored column can feed"),
      integer("adc.bits", kRun, &A::adc_bits, {1, 16}, "ADC resolution; larger sums saturate"),
      integer("adc.range", kRun, &A::adc_range,
              {1, 1024 * 255, {{"auto", 0}, {"calibrated", A::kCalibratedRange}}},
              "The sum that the top code stands for; auto makes a code one step"),
      integer("adc.count", kRun, &A::adc_count, {1, 1024, {{"auto", 0}}},
              "ADCs of one crossbar; auto is ou.width"),
      integer("dac.bits", kRun, &A::dac_bits, {1, 8}, "Input bits applied in one activation"),
      index_tables,
      integer("weights.bits", kImage, &A::weight_bits, {1, 8}, "Bits of a weight"),
      integer("inputs.bits", kImage, &A::input_bits, {1, 8}, "Bits of an input"),
      keys::boolean("inputs.skip_zeros", kRun, &A::skip_zeros, "Skip all-zero input slices"),
      keys::choice("inputs.loop", kRun, &A::input_loop, {"outer", "inner"},
                   "Input bits as the outer loop, or inside each OU"),
      keys::choice("direction", kRun, &A::direction, {"horizontal", "vertical"},
                   "Walk the OUs along the word lines, or down the bit lines"),
      integer("output.ports", kRun, &A::output_ports, {1, 4096, {{"auto", 0}}},
              "Results that a CU routes in one cycle; auto is twice adc.count, or fewer if banked"),
      integer(
          "inputs.ports", kRun, &A::input_ports, {1, 1024, {{"auto", 0}}},
          "Inputs that a banked CU gathers in one cycle; auto is a quarter of ou.height, up to 8"),
      keys::choice("pe.datapath", kRun, &A::datapath, {"direct", "banked"},
                   "The paper's datapath, or one that can be built"),
      integer("pe.segments", kImage, &A::pe_segments, {1, 256}, "Entries of a PE's segment table"),
      integer("pe.buffer_vectors", kRun, &A::pe_buffer_vectors, {1, 1024},
              "Vectors that a PE's input and output buffers hold"),
      integer("chip.pes", kRun, &A::chip_pes, {1, 1 << 20, {{"auto", 0}}},
              "PEs on the chip; auto is as many as the image needs"),
      integer("chip.pe_budget", kImage, &A::chip_pe_budget, {0, 1 << 20},
              "Copy the busiest layers until the image has this many PEs; 0 makes no copies"),
      integer("bus.bytes_per_cycle", kRun, &A::bus_bytes_per_cycle, {1, 1 << 16},
              "Width of the interconnect"),
      integer("host.ops_per_cycle", kRun, &A::host_ops_per_cycle, {1, 1 << 16},
              "Element operations that the host does in one cycle"),
      keys::real("clock_ghz", kRun, &A::clock_ghz, 0.001, 100, "Clock frequency"),
  };
}

}  // namespace bitfold
