#include <fmt/core.h>

#include "common/text.hpp"
#include "tools/chips/chips.hpp"
#include "tools/report/summary.hpp"

namespace bitfold {

std::string chips_text(const Json& report) {
  Table table{{"", "mean", "deviation", "min", "median", "max"}};
  const auto add_row = [&](const char* name, const Json& spread, std::string (*show)(const Json&)) {
    if (spread.is_null()) return;
    std::vector<std::string> row{name};
    for (size_t i = 1; i < table[0].size(); ++i) row.push_back(show(spread[table[0][i]]));
    table.push_back(row);
  };
  add_row("top-1", report["top1"], percent_text);
  add_row("relative error", report["relative_error"], figure_text);
  const Json& yield = report["yield"];
  std::vector<std::string> bounds;
  if (!yield["max_loss"].is_null()) {
    bounds.push_back(fmt::format("lose at most {} from the integer reference's {}",
                                 percent_text(yield["max_loss"]),
                                 percent_text(report["top1_reference"])));
  }
  if (!yield["max_error"].is_null())
    bounds.push_back("have a relative error of at most " + yield["max_error"].dump());
  return fmt::format("{}{} on {} chips, {} samples each\n\n{}\nYield {} ({} to {}): {} chips {}.\n",
                     printable(report["model"].get<std::string>()),
                     report["synthetic_weights"] ? " (synthetic weights)" : "",
                     report["chips"].size(), report["samples"].dump(), aligned_text(table),
                     percent_text(yield["share"]), percent_text(yield["low"]),
                     percent_text(yield["high"]), yield["passing"].dump(), join(bounds, " and "));
}

Table chips_table(const Json& report) {
  Table table(1);
  for (const auto& item : report["chips"][0].items()) table[0].push_back(item.key());
  for (const Json& chip : report["chips"]) {
    table.emplace_back();
    for (const Json& value : chip) table.back().push_back(cell_text(value));
  }
  return table;
}

}  // namespace bitfold
