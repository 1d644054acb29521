#include <iostream>

#include "hw/spec/config/config_key.hpp"
#include "hw/spec/config/technology_figures.hpp"
#include "tools/cli/shared_options.hpp"
#include "tools/report/table.hpp"

namespace bitfold::cli {
namespace {

ExitStatus list_config(const Arguments& arguments) {
  const Config config = config_choice(arguments).resolve();
  const std::vector<std::string>& assumed = config.technology.assumed;
  Table table{{"key", "value", "meaning"}};
  for (const ConfigKey& key : config_keys()) {
    std::string value = to_text(key.get(config));
    // The list would be wider than a terminal, so its marks stand beside the figures.
    if (key.name == kAssumedKey) value = fmt::format("{} keys", assumed.size());
    if (key.name == "devices.errors_us" && value.size() > 24) value = value.substr(0, 20) + " ...";
    const char* mark = std::ranges::count(assumed, key.name) > 0 ? "; assumed" : "";
    table.push_back({key.name, value, fmt::format("{} ({}){}", key.help, key.values, mark)});
  }
  std::cout << aligned_text(table, 3);
  return kDone;
}

const Registration kConfig({80, "config", "",
                            "List every configuration key with its resolved value",
                            "\n  bitfold config --arch my-chip.yaml --set adc.bits=4",
                            config_options(), list_config});

}  // namespace
}  // namespace bitfold::cli
