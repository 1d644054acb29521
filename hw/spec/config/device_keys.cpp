#include <sstream>

#include "hw/spec/config/config_key.hpp"

namespace bitfold {
namespace {

constexpr double kMostMicrosiemens = 1e5;
constexpr double kMostSeconds = 1e10;

ErrorCurve parse_error_curve(const std::string& text) {
  const size_t colon = text.find(':');
  if (colon == std::string::npos)
    throw InputError("'{}' is not of the form AGE: C0 C1 ...", without_margins(text));
  ErrorCurve curve{keys::parse_real_between(std::string(without_margins(text.substr(0, colon))),
                                            1e-9, kMostSeconds)};
  std::istringstream words(text.substr(colon + 1));
  for (std::string word; words >> word;)
    curve.coefficients_us.push_back(keys::parse_real_between(word, -1e9, 1e9));
  if (curve.coefficients_us.empty()) throw InputError("age {} has no coefficients", curve.age_s);
  return curve;
}

void set_error_curves(Config& config, const std::string& text) {
  std::vector<ErrorCurve> curves;
  std::istringstream parts(text);
  for (std::string part; text != "none" && std::getline(parts, part, ';');) {
    curves.push_back(parse_error_curve(part));
    if (curves.size() > 1 && curves.back().age_s <= curves[curves.size() - 2].age_s)
      throw InputError("the ages must ascend, but {} does not", curves.back().age_s);
  }
  config.devices.errors = std::move(curves);
}

ConfigValue show_error_curves(const Config& config) {
  std::vector<std::string> parts;
  for (const ErrorCurve& curve : config.devices.errors) {
    parts.push_back(to_text(curve.age_s) + ':');
    for (const double coefficient : curve.coefficients_us)
      parts.back() += ' ' + to_text(coefficient);
  }
  return parts.empty() ? "none" : join(parts, "; ");
}

void set_fault_map(Config& config, const std::string& text) {
  config.devices.fault_map = text == "none" ? "" : text;
}

ConfigValue show_fault_map(const Config& config) {
  return config.devices.fault_map.empty() ? "none" : config.devices.fault_map;
}

}  // namespace

std::vector<ConfigKey> device_keys() {
  constexpr Binding kRun = Binding::kRun;
  const auto effect = [](const char* name, double Devices::*field, double most, const char* help) {
    return keys::real(name, kRun, field, 0, most, help);
  };
  // The model comes first, since it sets others.
  return {
      keys::word(kDeviceModelKey, kRun, &Devices::model, device_model_names(),
                 "A measured device, which sets on_off_ratio and the keys from on_us on"),
      effect("devices.age_s", &Devices::age_s, kMostSeconds,
             "Seconds since the cells were programmed"),
      keys::boolean("devices.compensate", kRun, &Devices::compensate,
                    "Subtract the off current with a reference column in each lane"),
      effect("devices.wire_ohms", &Devices::wire_ohms, 1000,
             "Resistance of a word line or bit line from one cell to the next"),
      effect("devices.stuck_off", &Devices::stuck_off, 1, "Share of weight cells stuck at level 0"),
      effect("devices.stuck_on", &Devices::stuck_on, 1,
             "Share of weight cells stuck at the highest level"),
      {kFaultMapKey, kRun, "a file, none", "A table of further stuck weight cells", set_fault_map,
       show_fault_map},
      keys::boolean("devices.map_around", kRun, &Devices::map_around,
                    "Arrange the OUs so that stuck cells hold the right values"),
      effect("devices.index_stuck_off", &Devices::index_stuck_off, 1,
             "Share of index cells stuck at 0"),
      effect("devices.index_stuck_on", &Devices::index_stuck_on, 1,
             "Share of index cells stuck at 1"),
      effect("devices.variation", &Devices::variation, 1,
             "Relative deviation of a cell's conductance"),
      effect("devices.on_off_ratio", &Devices::on_off_ratio, 1e9,
             "Highest conductance over lowest, 2 or more; 0 is infinite"),
      effect("devices.read_noise", &Devices::read_noise, 100,
             "Deviation of each conversion, in steps"),
      effect("devices.adc_offset", &Devices::adc_offset, 100,
             "Deviation of each ADC's fixed offset, in steps"),
      keys::real("devices.on_us", kRun, &Devices::on_us, 0.001, kMostMicrosiemens,
                 "Conductance of the highest level, in microsiemens"),
      effect("devices.read_volts", &Devices::read_volts, 10,
             "Voltage of a read; above 0, the cells' energy follows their currents"),
      {"devices.errors_us", kRun, "AGE: C0 C1 ...; ..., none",
       "For each age, a cell's deviation as a polynomial in its conductance over on_us",
       set_error_curves, show_error_curves},
      keys::real("devices.drift_us", kRun, &Devices::drift_us, -kMostMicrosiemens,
                 kMostMicrosiemens, "A cell's mean moves by this times ln(age_s)"),
      effect("devices.drift_spread_us", &Devices::drift_spread_us, kMostMicrosiemens,
             "Deviation of that drift after a second"),
      effect("devices.drift_spread_growth_us", &Devices::drift_spread_growth_us, kMostMicrosiemens,
             "That deviation grows by this times ln(age_s)"),
  };
}

}  // namespace bitfold
