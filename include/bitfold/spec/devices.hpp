#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace bitfold {

/// The deviation of a cell's conductance at one age, in microsiemens: a polynomial in the cell's
/// target over the highest conductance, lowest power first.
struct ErrorCurve {
  double age_s = 0;
  std::vector<double> coefficients_us{};

  bool operator==(const ErrorCurve&) const;
};

/// A stuck cell of one PE's weight crossbars, as a fault map lists it.
struct ListedFault {
  uint32_t cu = 0;
  uint32_t row = 0;
  uint32_t column = 0;
  bool on = false;
};

/// How real cells and ADCs differ from ideal ones, and what is done about it. Zero turns an effect
/// off. Currents are in steps: what one level of one cell adds to its bit line.
struct Devices {
  double stuck_off = 0;  ///< Share of the weight cells fixed at the lowest level.
  double stuck_on = 0;   ///< Share fixed at the highest.
  double index_stuck_off = 0;
  double index_stuck_on = 0;
  double variation = 0;     ///< Deviation of a cell's conductance, relative to its target.
  double on_off_ratio = 0;  ///< Highest conductance over lowest; 0 stands for infinite.
  double read_noise = 0;    ///< Deviation of each conversion, in steps.
  double adc_offset = 0;    ///< Deviation of each ADC's fixed offset, in steps.

  bool compensate = false;  ///< Each lane has a column at level 0, whose current is subtracted.
  bool map_around = false;  ///< OUs are arranged so that stuck cells hold the right value.
  std::string fault_map{};  ///< A file that lists stuck cells, besides those drawn from the seed.
  double wire_ohms = 0;     ///< Of a word line or a bit line, from one cell to the next.
  double age_s = 0;         ///< Since the cells were programmed.

  /// A label. Setting its key also sets `on_off_ratio` and the members below.
  std::string model = "none";
  double on_us = 100;     ///< Conductance of the highest level, in microsiemens.
  double read_volts = 0;  ///< Above 0, the cells' energy follows the currents that they carry.
  std::vector<ErrorCurve> errors{};   ///< By ascending age.
  double drift_us = 0;                ///< A cell's mean moves by this times ln(age_s).
  double drift_spread_us = 0;         ///< Deviation of the drift after a second.
  double drift_spread_growth_us = 0;  ///< It grows by this times ln(age_s).

  bool drifts() const {
    return age_s >= 1 && (drift_us != 0 || drift_spread_us > 0 || drift_spread_growth_us > 0);
  }
  /// Whether anything but the off current takes a bit line away from a whole number of steps.
  bool imprecise() const {
    return variation > 0 || read_noise > 0 || adc_offset > 0 || wire_ohms > 0 || !errors.empty() ||
           drifts();
  }
  /// Whether a cell can carry anything but a whole number of steps.
  bool analog() const { return imprecise() || on_off_ratio > 0; }
  bool weights_stick() const { return stuck_off > 0 || stuck_on > 0 || !fault_map.empty(); }
  /// Whether every bit line gives its true sum.
  bool exact() const {
    return !imprecise() && (on_off_ratio == 0 || compensate) && !weights_stick() &&
           index_stuck_off == 0 && index_stuck_on == 0;
  }
  /// Whether the cells are plain digits, with no currents to follow.
  bool ideal() const { return exact() && on_off_ratio == 0 && read_volts == 0; }

  bool operator==(const Devices&) const;
};

}  // namespace bitfold
