#include "hw/spec/config/layer_rules.hpp"

#include <fnmatch.h>

#include "hw/spec/config/config_key.hpp"

namespace bitfold {
namespace {

constexpr const char* kEveryLayer = "*";

const std::vector<std::string>& keys_of_a_layer() {
  static const std::vector<std::string> names{"weights.bits", "inputs.bits", "sparsity", "mapper",
                                              "place"};
  return names;
}

/// Names of layers hold colons, and some hold equals signs; keys and values hold neither.
LayerRule split_rule(std::string_view text) {
  const size_t equals = text.rfind('=');
  const size_t colon = equals == std::string_view::npos ? equals : text.rfind(':', equals);
  if (colon == std::string_view::npos || without_margins(text.substr(0, colon)).empty())
    throw InputError("'{}' is not GLOB:KEY=VALUE, such as 'conv*:weights.bits=4'", text);
  const auto part = [&](size_t first, size_t end) {
    return std::string(without_margins(text.substr(first, end - first)));
  };
  return {part(0, colon), part(colon + 1, equals), part(equals + 1, text.size())};
}

LayerRule parse_rule(std::string_view text) {
  LayerRule rule = split_rule(text);
  if (std::ranges::count(keys_of_a_layer(), rule.key) == 0) {
    throw InputError("'{}' cannot be set for a layer; only {} can", rule.key,
                     join(keys_of_a_layer()));
  }
  const ConfigKey& key = find_config_key(rule.key, "");
  Config scratch;
  at_place(rule.key, [&] { key.set(scratch, rule.value); });
  rule.value = to_text(key.get(scratch));
  return rule;
}

/// A node with several products names them "node#part".
bool rule_matches(const LayerRule& rule, std::string_view name) {
  return std::ranges::any_of(std::array{name, name.substr(0, name.rfind('#'))}, [&](auto text) {
    return rule.glob == text || fnmatch(rule.glob.c_str(), std::string(text).c_str(), 0) == 0;
  });
}

}  // namespace

bool LayerRule::operator==(const LayerRule& other) const {
  return glob == other.glob && key == other.key && value == other.value;
}

bool is_layer_key(std::string_view key) {
  return key.find(':') != std::string_view::npos;
}

Setting parse_layer_assignment(std::string_view assignment) {
  const std::string place = fmt::format("--layer {}", assignment);
  const LayerRule rule = at_place(place, [&] { return parse_rule(assignment); });
  return {rule.glob + ':' + rule.key, {rule.value}, place};
}

void add_layer_rules(std::vector<LayerRule>& rules, std::string_view text) {
  if (text == "none") return;
  while (!without_margins(text).empty()) {
    // A semicolon before the equals sign belongs to a name.
    const size_t end = std::min(text.find(';', text.find('=')), text.size());
    const LayerRule rule = parse_rule(text.substr(0, end));
    std::erase_if(rules, [&](const LayerRule& earlier) {
      return earlier.glob == rule.glob && earlier.key == rule.key;
    });
    rules.push_back(rule);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
}

std::string rule_text(const LayerRule& rule) {
  return fmt::format("{}:{}={}", rule.glob, rule.key, rule.value);
}

std::string rules_text(const std::vector<LayerRule>& rules) {
  std::vector<std::string> texts(rules.size());
  std::ranges::transform(rules, texts.begin(), rule_text);
  return rules.empty() ? "none" : join(texts, "; ");
}

std::string glob_for(std::string_view name) {
  std::string glob;
  for (size_t i = 0; i < name.size(); ++i) {
    const bool is_margin = name[i] == ' ' && (i == 0 || i + 1 == name.size());
    if (std::string_view("*?[\\").find(name[i]) != std::string_view::npos) glob += '\\';
    glob += is_margin || name[i] == '=' ? '?' : name[i];
  }
  return glob;
}

void widen_for_layers(Config& config) {
  std::vector<LayerRule>& rules = config.compiler.layers;
  const auto widen = [&](const std::string& key, int& bits) {
    const int given = bits;
    bool covers_all = false;
    for (const LayerRule& rule : rules) {
      if (rule.key != key) continue;
      bits = std::max(bits, static_cast<int>(parse_integer(rule.value)));
      covers_all |= rule.glob == kEveryLayer;
    }
    if (bits > given && !covers_all)
      rules.insert(rules.begin(), {kEveryLayer, key, std::to_string(given), key});
  };
  widen("inputs.bits", config.arch.input_bits);
  widen("weights.bits", config.arch.weight_bits);
}

Config config_for_layer(const Config& config, std::string_view name) {
  Config own = config;
  own.compiler.layers.clear();
  for (const LayerRule& rule : config.compiler.layers) {
    if (rule_matches(rule, name)) find_config_key(rule.key, rule.place).set(own, rule.value);
  }
  return own;
}

bool has_own_setting(const Config& config, std::string_view name, std::string_view key) {
  return std::ranges::any_of(config.compiler.layers, [&](const LayerRule& rule) {
    return rule.key == key && rule_matches(rule, name);
  });
}

void require_rules_match(const Config& config, const std::vector<std::string>& names) {
  constexpr size_t kMostListed = 12;
  for (const LayerRule& rule : config.compiler.layers) {
    const auto matches = [&](const std::string& name) { return rule_matches(rule, name); };
    if (rule.glob == kEveryLayer || std::ranges::any_of(names, matches)) continue;
    std::string hint = "the model has none";
    if (names.size() > kMostListed) {
      hint = fmt::format("the nearest of the {} is '{}'", names.size(),
                         nearest_word(rule.glob, names));
    } else if (!names.empty()) {
      hint = "the layers are '" + join(names, "', '") + "'";
    }
    throw InputError("{}: '{}' matches no layer; {}", rule.place.empty() ? kLayersKey : rule.place,
                     rule.glob, hint);
  }
}

}  // namespace bitfold
