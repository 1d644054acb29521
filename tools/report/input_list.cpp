#include "tools/report/input_list.hpp"

#include "tools/report/table.hpp"

namespace bitfold {

void stage_input_list(const Dataset& dataset, const OutputFolder& out) {
  const std::vector<Path> files = dataset.samples->files();
  if (files.empty()) return;
  Table table{{"sample", "file"}};
  const bool has_labels = dataset.labels.size() == files.size();
  if (has_labels) table[0].emplace_back("label");
  for (size_t i = 0; i < dataset.count(); ++i) {
    table.push_back({std::to_string(i), files.at(i).string()});
    if (has_labels) table.back().push_back(std::to_string(dataset.labels.at(i)));
  }
  out.write("inputs.csv", csv_text(table));
}

}  // namespace bitfold
