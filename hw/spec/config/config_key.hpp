#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "bitfold/common/error.hpp"
#include "bitfold/spec/config.hpp"
#include "common/text.hpp"

namespace bitfold {

using ConfigValue = std::variant<bool, int64_t, double, std::string>;

std::string to_text(const ConfigValue& value);

/// Whether a key is fixed once an image is compiled, or may differ from run to run.
enum class Binding { kImage, kRun };

struct ConfigKey {
  std::string name;
  Binding binding;
  std::string values;  ///< What it accepts, for the manual.
  std::string help;
  std::function<void(Config&, const std::string&)> set;
  std::function<ConfigValue(const Config&)> get;
};

const std::vector<ConfigKey>& config_keys();

/// Throws an InputError that starts with `place` and names the nearest valid key.
const ConfigKey& find_config_key(const std::string& name, const std::string& place);

/// Whether the compiler reads this key under `config`. An objective other than `ous`, or a
/// tolerance, prices its choices, and so reads most of the keys that can still be changed
/// afterwards.
bool shapes_the_image(const ConfigKey& key, const Config& config);

inline constexpr const char* kDeviceModelKey = "devices.model";
inline constexpr const char* kFaultMapKey = "devices.fault_map";

/// The files of configs/devices.
std::vector<std::string> device_model_names();

/// The parts of config_keys(), one file each.
std::vector<ConfigKey> architecture_keys();
std::vector<ConfigKey> compiler_keys();
std::vector<ConfigKey> device_keys();
std::vector<ConfigKey> mesh_keys();
std::vector<ConfigKey> technology_keys();
std::vector<ConfigKey> timing_keys();

namespace keys {

template <class Part, class AnyConfig>
auto& part_of(AnyConfig& config) {
  if constexpr (std::is_same_v<Part, Architecture>) {
    return config.arch;
  } else if constexpr (std::is_same_v<Part, CompilerSettings>) {
    return config.compiler;
  } else if constexpr (std::is_same_v<Part, Devices>) {
    return config.devices;
  } else if constexpr (std::is_same_v<Part, Technology>) {
    return config.technology;
  } else if constexpr (std::is_same_v<Part, Timing>) {
    return config.timing;
  } else if constexpr (std::is_same_v<Part, MeshSettings>) {
    return config.mesh;
  } else {
    return config;
  }
}

/// The values of an integer key. A named value, such as "auto", may lie outside the bounds.
struct IntegerRange {
  int64_t least;
  int64_t most;
  std::vector<std::pair<std::string, int64_t>> named;

  std::string describe() const;
  int64_t parse(const std::string& text) const;
  ConfigValue show(int64_t value) const;
};

double parse_real_between(const std::string& text, double least, double most);
size_t parse_choice(const std::string& text, const std::vector<std::string>& words);

template <class Part, class T>
ConfigKey integer(const char* name, Binding binding, T Part::*field, const IntegerRange& range,
                  const char* help) {
  return {name,
          binding,
          range.describe(),
          help,
          [=](Config& config, const std::string& text) {
            part_of<Part>(config).*field = static_cast<T>(range.parse(text));
          },
          [=](const Config& config) { return range.show(part_of<Part>(config).*field); }};
}

template <class Part>
ConfigKey real(const char* name, Binding binding, double Part::*field, double least, double most,
               const char* help) {
  return {name,
          binding,
          fmt::format("{} to {}", least, most),
          help,
          [=](Config& config, const std::string& text) {
            part_of<Part>(config).*field = parse_real_between(text, least, most);
          },
          [=](const Config& config) { return ConfigValue(part_of<Part>(config).*field); }};
}

template <class Part>
ConfigKey boolean(const char* name, Binding binding, bool Part::*field, const char* help) {
  return {name,
          binding,
          "true, false",
          help,
          [=](Config& config, const std::string& text) {
            part_of<Part>(config).*field = parse_boolean(text);
          },
          [=](const Config& config) { return ConfigValue(part_of<Part>(config).*field); }};
}

/// `words` are in the order of the enumeration.
template <class Part, class Enum>
ConfigKey choice(const char* name, Binding binding, Enum Part::*field,
                 const std::vector<std::string>& words, const char* help) {
  return {name,
          binding,
          join(words),
          help,
          [=](Config& config, const std::string& text) {
            part_of<Part>(config).*field = static_cast<Enum>(parse_choice(text, words));
          },
          [=](const Config& config) {
            return ConfigValue(words.at(static_cast<size_t>(part_of<Part>(config).*field)));
          }};
}

/// One of `words`, or any text if there are none.
template <class Part>
ConfigKey word(const char* name, Binding binding, std::string Part::*field,
               const std::vector<std::string>& words, const char* help) {
  return {name,
          binding,
          words.empty() ? "text" : join(words),
          help,
          [=](Config& config, const std::string& text) {
            part_of<Part>(config).*field = words.empty() ? text : words[parse_choice(text, words)];
          },
          [=](const Config& config) { return ConfigValue(part_of<Part>(config).*field); }};
}

}  // namespace keys
}  // namespace bitfold
