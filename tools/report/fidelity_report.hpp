#pragma once

#include "tools/report/report.hpp"

namespace bitfold {

/// Above this error against the float model, a run warns and looks for the cause.
inline constexpr double kLargeFloatError = 0.1;

/// The report's `outputs`, as a compilation knows them.
Json outputs_report(const Network& network);

/// What a tolerance has chosen; null without one.
Json tolerance_report(const Program& program);

/// Adds each output's `float_error` to a run's report, and the largest to its `run`.
void add_fidelity(const RunTotals& totals, Json& report);

/// Where the error is large, adds `run.error_sources`: the layers that cause the most of it.
void add_error_sources(const Model& model, const Program& program, const Dataset& dataset,
                       const RunTotals& totals, int threads, Json& report);

/// Empty unless the error is large.
std::string fidelity_warning(const Json& report);

}  // namespace bitfold
