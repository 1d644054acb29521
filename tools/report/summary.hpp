#pragma once

#include <string>

#include "tools/report/report.hpp"

namespace bitfold {

/// A compile or run report for the terminal: a row for each layer, then the totals.
std::string summary_text(const Json& report);

/// "85.2%", or "-" for null.
std::string percent_text(const Json& share);
std::string error_text(const Json& error);  ///< A percentage with three digits.

/// Three significant digits, or "-" for null.
std::string figure_text(const Json& value);

std::string energy_text(const Json& picojoules);
std::string time_text(const Json& microseconds);
std::string area_text(const Json& um2);

/// A run's simulated top-1 with its interval: "87.0% (79.0% to 92.2%)".
std::string accuracy_text(const Json& run);

/// The technology's name in a report's `config`, and the node that it was scaled to, if any.
std::string technology_text(const Json& config);

}  // namespace bitfold
