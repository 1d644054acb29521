#include "bitfold/hw/spec/config_key.hpp"

namespace bitfold {

std::vector<ConfigKey> technology_keys() {
  using T = Technology;
  constexpr Binding kRun = Binding::kRun;
  const auto cost = [](const char* name, double T::*field, const char* help) {
    return keys::real(name, kRun, field, 0, 1e9, help);
  };
  return {
      keys::word("technology.name", kRun, &T::name, {}, "A label for the technology table"),
      keys::choice("adc.scaling", kRun, &T::adc_scaling, {"doubling", "linear", "flat"},
                   "How an ADC's cost grows with each bit"),
      keys::real("power.clock_ghz", kRun, &T::power_clock_ghz, 0.001, 100,
                 "The clock that the powers are stated for"),
      cost("power.dac_mw", &T::dac_mw, "One driven row"),
      cost("power.adc_mw", &T::adc_mw, "One converted column"),
      keys::integer("power.adc_bits", kRun, &T::adc_bits, {1, 16},
                    "The resolution that the ADC's figures are stated for"),
      cost("power.index_read_mw", &T::index_read_mw, "One index bit read"),
      cost("power.shift_add_mw", &T::shift_add_mw, "Shift and add for ou.width destinations"),
      cost("power.buffer_mw", &T::buffer_mw, "The buffer of a working CU"),
      cost("power.controller_mw", &T::controller_mw, "The controller of a busy PE"),
      cost("energy.wordline_load_pj", &T::wordline_load_pj, "Loading a word-line vector"),
      cost("energy.mux_switch_pj", &T::mux_switch_pj, "Switching the ADC multiplexer"),
      cost("energy.bus_byte_pj", &T::bus_byte_pj, "One byte between memory and a PE"),
      cost("energy.host_op_pj", &T::host_op_pj, "One element operation of the host"),
  };
}

}  // namespace bitfold
