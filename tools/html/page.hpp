#pragma once

#include <string>

#include "tools/report/report.hpp"
#include "tools/report/table.hpp"

/// report.html: one file with its data, scripts and styles, which loads nothing else.
namespace bitfold {

std::string run_page(const Json& report, const Program& program);

std::string comparison_page(const Json& report);

std::string chips_page(const Json& report);

/// The first `axes` columns of `results` are the keys of the grid.
std::string sweep_page(const std::string& title, const Table& results, size_t axes);

}  // namespace bitfold
