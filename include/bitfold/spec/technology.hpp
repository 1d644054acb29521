#pragma once

#include <string>
#include <vector>

namespace bitfold {

/// How an ADC's cost grows with its resolution. Published sources disagree.
enum class AdcScaling { kDoubling, kLinear, kFlat, kSurvey };

/// Costs of single parts and events. Each member is a key of docs/technology.md; the figures and
/// their sources are in configs/technology.
struct Technology {
  std::string name;
  AdcScaling adc_scaling = AdcScaling::kDoubling;

  double power_clock_ghz = 0;  ///< A power for one cycle of this clock is an event's energy.
  double dac_mw = 0;
  double adc_mw = 0;
  int adc_bits = 0;  ///< The resolution that adc_mw is stated for.
  double sample_hold_mw = 0;
  double cell_read_mw = 0;
  double index_read_mw = 0;
  double shift_add_mw = 0;
  double buffer_mw = 0;
  double controller_mw = 0;

  double wordline_load_pj = 0;
  double mux_switch_pj = 0;
  double bus_byte_pj = 0;
  double host_op_pj = 0;

  double cell_write_pj = 0;
  double row_write_ns = 0;
  double leakage_mw_per_mm2 = 0;

  double dac_um2 = 0;
  double adc_um2 = 0;
  int adc_area_bits = 0;  ///< The resolution that adc_um2 is stated for.
  double sample_hold_um2 = 0;
  double cell_um2 = 0;
  double index_read_um2 = 0;
  double shift_add_um2 = 0;
  double buffer_byte_um2 = 0;
  double controller_um2 = 0;

  int shift_add_results = 8;  ///< The additions a cycle that shift_add_mw is stated for.
  double wordline_cell_pj = 0;
  double bitline_cell_pj = 0;
  double input_bit_pj = 0;

  double sram_byte_pj = 0;  ///< In an SRAM of 1 KiB.
  double sram_exponent = 0;
  int sram_bank_bytes = 1 << 16;
  double host_lane_um2 = 0;
  double bus_byte_um2 = 0;
  double system_leakage_mw_per_mm2 = 0;

  int node_nm = 32;     ///< The process node that the figures are stated for.
  int scale_to_nm = 0;  ///< 0: use them as they are stated.

  /// The keys whose values have no published source, sorted.
  std::vector<std::string> assumed{};

  /// The area of logic over its area in the cells of docs/synthesis.md. With 0, `shift_add_um2` and
  /// `controller_um2` stand for all logic.
  double logic_scale = 0;

  double router_byte_pj = 0;
  double link_byte_mm_pj = 0;
  double offchip_byte_pj = 0;
  double router_byte_um2 = 0;

  bool operator==(const Technology&) const;
};

}  // namespace bitfold
