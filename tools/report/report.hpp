#pragma once

#include <nlohmann/json.hpp>

#include "platform/run/run.hpp"

namespace bitfold {

/// A report is one tree; the text, CSV and HTML forms are views of it. docs/reports.md lists the
/// keys. It holds nothing that depends on the machine or on --jobs.
using Json = nlohmann::ordered_json;

inline constexpr int kReportFormatVersion = 1;

/// `command`, `version` and `format_version`, with which every report starts.
Json report_head(const std::string& command);

Json config_report(const Config& config);

Json program_report(const Program& program);

Json run_report(const Program& program, const Dataset& dataset, model::Level level,
                const RunTotals& totals);

/// Null where there is nothing to divide by.
template <class A, class B>
Json ratio(A part, B whole) {
  return whole > 0 ? Json(static_cast<double>(part) / static_cast<double>(whole)) : Json();
}

/// An end of Wilson's 95% interval for a share; `side` is -1 or 1. Unlike the normal
/// approximation, it stays between 0 and 1, and has a width even if every sample is right.
double interval_end(double share, double samples, int side);

/// For a dotted key such as "run.cycles".
Json::json_pointer pointer_to(const std::string& key);

/// A value as a CSV cell holds it: unrounded, without quotes, and empty for null.
std::string cell_text(const Json& value);

/// Indented, and valid UTF-8 whatever the names in it are.
std::string json_text(const Json& report);

}  // namespace bitfold
