#include "platform/run/fit_to_chip.hpp"

#include <cmath>
#include <set>

#include "common/progress.hpp"
#include "platform/run/run.hpp"
#include "sw/faults/map_around.hpp"

namespace bitfold {
namespace {

constexpr size_t kRangeSamples = 4;

/// From one step a code up to the largest sum, four to each doubling.
std::set<int> candidate_ranges(const Architecture& arch) {
  std::set<int> ranges{std::max(arch.max_adc_code(), arch.max_column_sum())};
  for (int base = arch.max_adc_code(); base < arch.max_column_sum(); base *= 2) {
    for (int quarters = 4; quarters < 8; ++quarters)
      ranges.insert(std::min((base * quarters + 2) / 4, arch.max_column_sum()));
  }
  return ranges;
}

double summed_relative_error(const RunTotals& totals) {
  double sum = 0;
  for (const LayerErrors& layer : totals.errors) {
    sum += static_cast<double>(layer.absolute_error) /
           static_cast<double>(std::max<uint64_t>(layer.absolute_reference, 1));
  }
  return sum;
}

}  // namespace

void calibrate_adc_range(Program& program, const Dataset& samples, int jobs) {
  Config& config = program.image.config;
  if (config.arch.adc_range != Architecture::kCalibratedRange) return;
  const LongStep step("calibrating the ADC's range");
  Dataset first{.samples = samples.samples, .source = samples.source};
  first.limit = std::min(samples.count(), std::max(kRangeSamples, program.samples_per_pass()));
  // The range belongs to the design, so one chip's stuck cells have no say in it.
  Program trial = program;
  Devices& devices = trial.image.config.devices;
  devices.stuck_off = devices.stuck_on = devices.index_stuck_off = devices.index_stuck_on = 0;
  devices.fault_map.clear();
  const std::set<int> ranges = candidate_ranges(config.arch);
  config.arch.adc_range = *ranges.begin();
  if (ranges.size() == 1) return;
  double least = INFINITY;
  for (const int range : ranges) {
    trial.image.config.arch.adc_range = range;
    const double error =
        summed_relative_error(run_program(trial, first, {.jobs = jobs, .show_progress = false}));
    if (error < least) std::tie(least, config.arch.adc_range) = std::pair(error, range);
  }
}

std::optional<Program> fit_to_chip(const Program& program, const Dataset& dataset, int jobs) {
  const Config& config = program.image.config;
  if (config.arch.adc_range != Architecture::kCalibratedRange && !maps_around_faults(config))
    return std::nullopt;
  Program fitted = program;
  calibrate_adc_range(fitted, dataset, jobs);
  if (maps_around_faults(config)) map_around_faults(fitted.image, jobs);
  return fitted;
}

}  // namespace bitfold
