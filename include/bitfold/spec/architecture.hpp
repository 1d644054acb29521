#pragma once

#include <algorithm>
#include <cstdint>

namespace bitfold {

/// The order in which OU slots fill a crossbar and are walked: along the word lines, or down
/// the bit lines.
enum class Direction { kHorizontal, kVertical };

/// Whether a CU walks all its OUs for each input bit, or all input bits for each OU.
enum class InputLoop { kOuter, kInner };

/// How a CU's results reach the outputs. kDirect adds those of every activation into registers at
/// once, as the paper does; kBanked routes an OU's results once, into memories, and can be built.
enum class Datapath { kDirect, kBanked };

/// The sizes of the hardware. Each member is a key of docs/configuration.md, and the defaults are
/// the paper's Table I.
struct Architecture {
  int crossbar_rows = 128;
  int crossbar_cols = 128;
  int cell_bits = 1;
  int ou_height = 7;
  int ou_width = 8;
  int fanout = 2;
  int adc_bits = 3;
  int weight_bits = 8;
  int input_bits = 8;
  bool skip_zeros = false;
  InputLoop input_loop = InputLoop::kOuter;
  Direction direction = Direction::kHorizontal;
  int output_ports = 0;  ///< 0: see ports().
  int pe_segments = 32;
  int pe_buffer_vectors = 32;
  int chip_pes = 0;        ///< 0: as many as the image needs.
  int chip_pe_budget = 0;  ///< PEs that copies of busy layers may fill the chip up to.
  int bus_bytes_per_cycle = 64;
  int host_ops_per_cycle = 64;
  double clock_ghz = 1.2;
  int adc_count = 0;  ///< ADCs of one crossbar. 0: one for each column of an OU.
  int dac_bits = 1;   ///< Input bits that a word line takes in one activation.
  /// False: a CU has no index crossbars, readouts or delta decoders, and walks its planes in order.
  bool index_tables = true;
  /// A stored column more than half full holds the complement of its cells, which saves an ADC bit.
  /// It takes one flag bit for each bit line of each band.
  bool flip_columns = false;
  Datapath datapath = Datapath::kDirect;
  int input_ports = 0;  ///< Inputs that a banked CU gathers in a cycle. 0: see gather_ports().
  /// The sum that the ADC's top code stands for. 0: a code is one step. kCalibratedRange: likewise,
  /// until samples have chosen it.
  int adc_range = 0;

  static constexpr int kCalibratedRange = -1;

  int cus() const { return (weight_bits + cell_bits - 1) / cell_bits; }
  /// A crossbar is a grid of OU slots: bands of word lines by lanes of bit lines.
  int bands() const { return crossbar_rows / ou_height; }
  int lanes() const { return crossbar_cols / ou_width; }
  int slots() const { return bands() * lanes(); }
  int tile_rows() const { return bands() * ou_height; }
  int tile_cols() const { return lanes() * ou_width; }
  int adcs() const { return adc_count > 0 ? adc_count : ou_width; }
  bool banked() const { return datapath == Datapath::kBanked; }
  /// A banked CU has 7 of an OU's 8 cycles to route it, and seldom 7 outputs for every column.
  int ports() const {
    if (!banked()) return output_ports > 0 ? output_ports : 2 * adcs();
    const int usual = (adcs() * std::min(fanout, 7) + 6) / 7;
    return std::min(output_ports > 0 ? output_ports : usual, ou_width * fanout);
  }
  int gather_ports() const {
    return std::min(input_ports > 0 ? input_ports : std::min((ou_height + 3) / 4, 8), ou_height);
  }
  /// Jobs whose inputs and outputs the buffers hold at a time.
  int buffered_jobs() const { return banked() ? 2 : 1; }
  int max_cell() const { return (1 << cell_bits) - 1; }
  int max_adc_code() const { return (1 << adc_bits) - 1; }
  int max_dac_level() const { return (1 << dac_bits) - 1; }
  /// The largest sum of a bit line whose cells hold anything at all.
  int full_scale() const { return ou_height * max_cell() * max_dac_level(); }
  /// The largest sum of a bit line as the driver programs it.
  int max_column_sum() const {
    return flip_columns ? ou_height * max_cell() / 2 * max_dac_level() : full_scale();
  }
  int adc_top_sum() const { return adc_range > 0 ? adc_range : max_adc_code(); }
  /// Whether a code is more or less than one step.
  bool adc_scales() const { return adc_top_sum() != max_adc_code(); }
  bool adc_can_clip() const { return max_column_sum() > adc_top_sum(); }

  bool operator==(const Architecture&) const;
};

}  // namespace bitfold
