#include "hw/spec/config/config_key.hpp"

#include <array>
#include <cctype>

namespace bitfold {

std::string to_text(const ConfigValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

const std::vector<ConfigKey>& config_keys() {
  static const std::vector<ConfigKey> all = [] {
    std::vector<ConfigKey> list{
        keys::word("name", Binding::kRun, &Config::name, {}, "A label for reports"),
        keys::integer("seed", Binding::kRun, &Config::seed, {0, INT64_MAX},
                      "Seed of everything that is random")};
    for (const auto& part : {architecture_keys(), mesh_keys(), compiler_keys(), device_keys(),
                             timing_keys(), technology_keys()}) {
      list.insert(list.end(), part.begin(), part.end());
    }
    return list;
  }();
  return all;
}

const ConfigKey& find_config_key(const std::string& name, const std::string& place) {
  std::vector<std::string> names;
  for (const ConfigKey& key : config_keys()) {
    if (key.name == name) return key;
    names.push_back(key.name);
  }
  throw InputError("{}: unknown key '{}'; the nearest is '{}'", place, name,
                   nearest_word(name, names));
}

bool shapes_the_image(const ConfigKey& key, const Config& config) {
  if (key.binding == Binding::kImage || key.name == "seed") return true;
  // A key that is not listed is taken to change a price, which costs time but is safe.
  constexpr std::array kUnpriced{"name",  "devices.", "chip.",        "bus.", "host.",
                                 "area.", "leakage.", "programming.", "sram."};
  const bool is_priced =
      key.name == "devices.compensate" || key.name == "devices.read_volts" ||
      std::ranges::none_of(kUnpriced, [&](auto start) { return key.name.starts_with(start); });
  return is_priced &&
         (config.compiler.objective != Objective::kOus || config.compiler.tolerance > 0);
}

namespace keys {

std::string IntegerRange::describe() const {
  std::string text =
      most == INT64_MAX ? fmt::format("{} or more", least) : fmt::format("{} to {}", least, most);
  for (const auto& entry : named) text += ", " + entry.first;
  return text;
}

int64_t IntegerRange::parse(const std::string& text) const {
  for (const auto& entry : named) {
    if (entry.first == text) return entry.second;
  }
  const bool is_word = !text.empty() && std::isalpha(static_cast<uint8_t>(text[0])) != 0;
  if (is_word && !named.empty()) throw InputError("'{}' is not one of {}", text, describe());
  const int64_t value = parse_integer(text);
  if (value < least || value > most) throw InputError("{} is out of range ({})", text, describe());
  return value;
}

ConfigValue IntegerRange::show(int64_t value) const {
  for (const auto& entry : named) {
    if (entry.second == value && (value < least || value > most)) return entry.first;
  }
  return value;
}

double parse_real_between(const std::string& text, double least, double most) {
  const double value = parse_real(text);
  if (value < least || value > most) {
    throw InputError("{} is out of range ({} to {})", text, least, most);
  }
  return value;
}

size_t parse_choice(const std::string& text, const std::vector<std::string>& words) {
  std::string lower = text;
  for (char& letter : lower) letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  const auto found = std::ranges::find(words, lower);
  if (found == words.end()) throw InputError("'{}' is not one of {}", text, join(words));
  return found - words.begin();
}

}  // namespace keys
}  // namespace bitfold
