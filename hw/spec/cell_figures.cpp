#include "hw/spec/cell_figures.hpp"

#include <algorithm>
#include <cmath>

namespace bitfold {
namespace {

double deviation_on(const ErrorCurve& curve, double share_of_highest) {
  double deviation = 0;
  for (size_t power = curve.coefficients_us.size(); power > 0; --power)
    deviation = deviation * share_of_highest + curve.coefficients_us[power - 1];
  return std::max(deviation, 0.0);
}

/// Cells relax with the logarithm of time. Outside the measured ages, the nearest counts.
double measured_deviation_us(const Devices& devices, double target_us) {
  const std::vector<ErrorCurve>& curves = devices.errors;
  if (curves.empty()) return 0;
  const double share = target_us / devices.on_us;
  const auto later = std::ranges::upper_bound(curves, devices.age_s, {}, &ErrorCurve::age_s);
  if (later == curves.begin()) return deviation_on(curves.front(), share);
  if (later == curves.end()) return deviation_on(curves.back(), share);
  const ErrorCurve& earlier = *(later - 1);
  return std::lerp(
      deviation_on(earlier, share), deviation_on(*later, share),
      std::log(devices.age_s / earlier.age_s) / std::log(later->age_s / earlier.age_s));
}

}  // namespace

double off_steps(const Architecture& arch, const Devices& devices) {
  return devices.on_off_ratio > 0 ? arch.max_cell() / (devices.on_off_ratio - 1) : 0;
}

double step_us(const Architecture& arch, const Devices& devices) {
  return devices.on_us / (arch.max_cell() + off_steps(arch, devices));
}

CellError cell_error(const Devices& devices, double target_us) {
  const double measured = measured_deviation_us(devices, target_us);
  if (!devices.drifts()) return {0, measured};
  const double log_age = std::log(devices.age_s);
  return {devices.drift_us * log_age,
          std::hypot(measured, devices.drift_spread_us + devices.drift_spread_growth_us * log_age)};
}

}  // namespace bitfold
