#include "tools/chips/chips.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/progress.hpp"
#include "platform/run/fit_to_chip.hpp"

namespace bitfold {
namespace {

bool passes(const Json& run, const YieldRule& rule) {
  constexpr double kRounding = 1e-12;
  const auto lost = [&] { return run["top1_reference"].get<double>() - run["top1"].get<double>(); };
  // There is no relative error where every true sum is zero.
  const auto error = [&]() -> double {
    if (run["relative_error"].is_null()) return run["mismatches"] == 0 ? 0 : INFINITY;
    return run["relative_error"];
  };
  return (!rule.max_loss || lost() <= *rule.max_loss + kRounding) &&
         (!rule.max_error || error() <= *rule.max_error);
}

Json chip_row(const Json& report, const YieldRule& rule) {
  const Json& run = report["run"];
  Json row{{"seed", report["config"]["seed"]}, {"passes", passes(run, rule)}};
  for (const char* key : {"top1", "relative_error", "output_mismatches", "mismatches",
                          "total_energy_per_sample_pj"}) {
    row[key] = run[key];
  }
  row["ou_count"] = report["mapping"]["ou_count"];
  return row;
}

/// Null if any chip lacks the figure.
Json spread_of(const Json& chips, const char* key) {
  std::vector<double> values;
  for (const Json& chip : chips) {
    if (chip[key].is_null()) return {};
    values.push_back(chip[key]);
  }
  std::ranges::sort(values);
  const size_t count = values.size();
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {{"mean", mean},
          {"deviation", count > 1 ? Json(std::sqrt(squares / (count - 1))) : Json()},
          {"min", values.front()},
          {"median", (values[(count - 1) / 2] + values[count / 2]) / 2},
          {"max", values.back()}};
}

Json yield_report(const Json& chips, const YieldRule& rule) {
  const auto passing = std::ranges::count_if(
      chips.begin(), chips.end(), [](const Json& chip) { return chip["passes"].get<bool>(); });
  const double share = ratio(passing, chips.size());
  const auto bound = [](std::optional<double> value) { return value ? Json(*value) : Json(); };
  const auto count = static_cast<double>(chips.size());
  return {{"share", share},
          {"low", interval_end(share, count, -1)},
          {"high", interval_end(share, count, 1)},
          {"passing", passing},
          {"max_loss", bound(rule.max_loss)},
          {"max_error", bound(rule.max_error)}};
}

}  // namespace

Json simulate_chips(Program program, const Dataset& dataset, size_t count, const YieldRule& rule,
                    SimulationOptions options) {
  Config& config = program.image.config;
  const int64_t first_seed = config.seed;
  if (count - 1 > static_cast<uint64_t>(INT64_MAX - first_seed))
    throw InputError("seed: {} is too large to count {} chips up from", first_seed, count);
  calibrate_adc_range(program, dataset, options.jobs);
  Json report = report_head("chips");
  Json chips = Json::array();
  Progress progress("simulating chips", count);
  for (size_t chip = 0; chip < count; ++chip) {
    config.seed = first_seed + static_cast<int64_t>(chip);
    const Json one = simulate(program, dataset, options).report;
    chips.push_back(chip_row(one, rule));
    progress.advance();
    if (chip > 0) continue;
    for (const char* key : {"model", "synthetic_weights", "input", "synthetic_inputs", "config"})
      report[key] = one[key];
    for (const char* key : {"samples", "top1_reference", "top1_float"})
      report[key] = one["run"][key];
    options.model.reset();  // The float model is the same for every chip.
  }
  for (const char* key : {"top1", "relative_error"}) report[key] = spread_of(chips, key);
  report["yield"] = yield_report(chips, rule);
  report["chips"] = std::move(chips);
  return report;
}

}  // namespace bitfold
