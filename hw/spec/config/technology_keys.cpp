#include <array>
#include <sstream>

#include "hw/spec/config/config_key.hpp"
#include "hw/spec/config/technology_figures.hpp"

namespace bitfold {
namespace {

using Tech = Technology;
using enum TechnologyFigure::Quantity;
using enum TechnologyFigure::Circuit;

// clang-format off
constexpr auto kFigures = std::to_array<TechnologyFigure>({
    {"power.dac_mw", &Tech::dac_mw, kEnergy, kAnalog, "A one-bit DAC, while the crossbar is read"},
    {"power.adc_mw", &Tech::adc_mw, kEnergy, kAnalog, "An ADC that converts one column a cycle"},
    {"power.sample_hold_mw", &Tech::sample_hold_mw, kEnergy, kAnalog, "Holding one column's sum, while the crossbar is read"},
    {"power.cell_read_mw", &Tech::cell_read_mw, kEnergy, kAnalog, "One cell of an OU, while it is read"},
    {"power.index_read_mw", &Tech::index_read_mw, kEnergy, kAnalog, "Reading one index bit a cycle"},
    {"power.shift_add_mw", &Tech::shift_add_mw, kEnergy, kDigital, "One shift-and-add circuit"},
    {"power.buffer_mw", &Tech::buffer_mw, kEnergy, kDigital, "The buffer of a working CU"},
    {"power.controller_mw", &Tech::controller_mw, kEnergy, kDigital, "The controller of a busy PE"},
    {"energy.wordline_load_pj", &Tech::wordline_load_pj, kEnergy, kDigital, "Loading a word-line vector"},
    {"energy.mux_switch_pj", &Tech::mux_switch_pj, kEnergy, kAnalog, "Switching the ADC multiplexer"},
    {"energy.wordline_cell_pj", &Tech::wordline_cell_pj, kEnergy, kAnalog, "Charging one cell's length of a word line"},
    {"energy.bitline_cell_pj", &Tech::bitline_cell_pj, kEnergy, kAnalog, "Charging one cell's length of a bit line"},
    {"energy.input_bit_pj", &Tech::input_bit_pj, kEnergy, kDigital, "Fetching one input bit for one row"},
    {"energy.bus_byte_pj", &Tech::bus_byte_pj, kEnergy, kDigital, "One byte between memory and a PE"},
    {"energy.sram_byte_pj", &Tech::sram_byte_pj, kEnergy, kDigital, "Reading or writing one byte of an SRAM of 1 KiB"},
    {"energy.host_op_pj", &Tech::host_op_pj, kEnergy, kDigital, "One element operation of the host"},
    {"energy.router_byte_pj", &Tech::router_byte_pj, kEnergy, kDigital, "One byte through a router of the mesh"},
    {"energy.link_byte_mm_pj", &Tech::link_byte_mm_pj, kEnergy, kDigital, "One byte along a millimetre of a link"},
    {"energy.offchip_byte_pj", &Tech::offchip_byte_pj, kUnscaled, kAnalog, "One byte between a mesh and off-chip memory"},
    {"programming.cell_pj", &Tech::cell_write_pj, kUnscaled, kAnalog, "Writing one cell"},
    {"programming.row_ns", &Tech::row_write_ns, kUnscaled, kAnalog, "Writing one word line of a crossbar"},
    {"leakage.mw_per_mm2", &Tech::leakage_mw_per_mm2, kPowerDensity, kAnalog, "Static power of the PEs' area"},
    {"leakage.system_mw_per_mm2", &Tech::system_leakage_mw_per_mm2, kPowerDensity, kAnalog, "Static power of the area of host, bus and memory"},
    {"area.dac_um2", &Tech::dac_um2, kArea, kAnalog, "A one-bit DAC"},
    {"area.adc_um2", &Tech::adc_um2, kArea, kAnalog, "One ADC"},
    {"area.sample_hold_um2", &Tech::sample_hold_um2, kArea, kAnalog, "One sample-and-hold circuit"},
    {"area.cell_um2", &Tech::cell_um2, kArea, kAnalog, "One weight or index cell"},
    {"area.index_read_um2", &Tech::index_read_um2, kArea, kAnalog, "One one-bit readout circuit"},
    {"area.shift_add_um2", &Tech::shift_add_um2, kArea, kDigital, "Shifting and adding one result a cycle"},
    {"area.buffer_byte_um2", &Tech::buffer_byte_um2, kArea, kDigital, "One byte of a buffer, a register or the memory"},
    {"area.controller_um2", &Tech::controller_um2, kArea, kDigital, "The controller of one PE"},
    {"area.logic_scale", &Tech::logic_scale, kArea, kDigital, "Above 0, logic has its synthesised area times this"},
    {"area.host_lane_um2", &Tech::host_lane_um2, kArea, kDigital, "The part of the host that does one operation a cycle"},
    {"area.bus_byte_um2", &Tech::bus_byte_um2, kArea, kDigital, "One byte of the bus's width, for each PE"},
    {"area.router_byte_um2", &Tech::router_byte_um2, kArea, kDigital, "A router, for each byte of its links' width"},
});
// clang-format on

/// What the figures are stated for, and how they change with a part's size.
std::vector<ConfigKey> rule_keys() {
  constexpr Binding kRun = Binding::kRun;
  return {
      keys::choice("adc.scaling", kRun, &Tech::adc_scaling,
                   {"doubling", "linear", "flat", "survey"},
                   "How an ADC's cost grows with each bit"),
      keys::real("power.clock_ghz", kRun, &Tech::power_clock_ghz, 0.001, 100,
                 "The clock that the powers are stated for"),
      keys::integer("power.adc_bits", kRun, &Tech::adc_bits, {1, 16},
                    "The resolution that power.adc_mw is stated for"),
      keys::integer("area.adc_bits", kRun, &Tech::adc_area_bits, {1, 16},
                    "The resolution that area.adc_um2 is stated for"),
      keys::integer("power.shift_add_results", kRun, &Tech::shift_add_results, {1, 4096},
                    "The additions a cycle that power.shift_add_mw is stated for"),
      keys::real("sram.exponent", kRun, &Tech::sram_exponent, 0, 2,
                 "An SRAM's energy grows with this power of its capacity"),
      keys::integer("sram.bank_bytes", kRun, &Tech::sram_bank_bytes, {1, 1 << 30},
                    "A larger SRAM is divided into banks of this size"),
  };
}

const std::vector<std::string>& assumable_keys() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> list;
    for (const auto& part : {rule_keys(), timing_keys()}) {
      for (const ConfigKey& key : part) list.push_back(key.name);
    }
    for (const TechnologyFigure& figure : kFigures) list.emplace_back(figure.key);
    return list;
  }();
  return names;
}

void set_assumed(Config& config, std::string text) {
  std::ranges::replace(text, ',', ' ');
  std::istringstream words(text);
  config.technology.assumed.clear();
  for (std::string key; words >> key;) {
    if (!can_be_assumed(key)) {
      throw InputError("'{}' is no figure of a technology table; the nearest is '{}'", key,
                       nearest_word(key, assumable_keys()));
    }
    mark_assumed(config.technology, key);
  }
}

}  // namespace

std::span<const TechnologyFigure> technology_figures() {
  return kFigures;
}

bool can_be_assumed(const std::string& key) {
  return std::ranges::count(assumable_keys(), key) > 0;
}

void mark_assumed(Technology& technology, const std::string& key) {
  const auto place = std::ranges::lower_bound(technology.assumed, key);
  if (place == technology.assumed.end() || *place != key) technology.assumed.insert(place, key);
}

std::vector<ConfigKey> technology_keys() {
  constexpr Binding kRun = Binding::kRun;
  std::vector<ConfigKey> list{
      keys::word("technology.name", kRun, &Tech::name, {}, "A label for the technology table"),
      keys::integer("technology.node_nm", kRun, &Tech::node_nm, {7, 130},
                    "The process node that the figures are stated for"),
      keys::integer("technology.scale_to_nm", kRun, &Tech::scale_to_nm, {7, 130, {{"none", 0}}},
                    "Scale energies and areas to this node"),
      {kAssumedKey, kRun, "names of keys", "The figures that have no published source", set_assumed,
       [](const Config& config) { return ConfigValue(join(config.technology.assumed, " ")); }}};
  std::ranges::copy(rule_keys(), back_inserter(list));
  for (const TechnologyFigure& figure : kFigures)
    list.push_back(keys::real(figure.key, kRun, figure.field, 0, 1e9, figure.help));
  return list;
}

}  // namespace bitfold
