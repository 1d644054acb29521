#pragma once

#include "bitfold/simulator.hpp"
#include "tools/report/report.hpp"
#include "tools/report/table.hpp"

namespace bitfold {

/// What a chip must meet to count towards the yield. A bound that is not given does not apply.
struct YieldRule {
  std::optional<double> max_loss;   ///< Of top-1, against the integer reference.
  std::optional<double> max_error;  ///< On `run.relative_error`.
};

/// Runs the dataset on `count` chips, whose seeds count up from the program's own.
/// docs/chips.md lists the report's keys.
Json simulate_chips(Program program, const Dataset& dataset, size_t count, const YieldRule& rule,
                    SimulationOptions options);

/// The views of that report.
std::string chips_text(const Json& report);
Table chips_table(const Json& report);

}  // namespace bitfold
