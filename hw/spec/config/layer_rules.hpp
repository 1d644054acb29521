#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "bitfold/spec/config.hpp"

namespace bitfold {

inline constexpr const char* kLayersKey = "layers";

/// Whether a setting's key is GLOB:KEY, which is short for an entry of `layers`.
bool is_layer_key(std::string_view key);

/// The argument of --layer.
Setting parse_layer_assignment(std::string_view assignment);

/// Appends the rules of `text`, GLOB:KEY=VALUE joined by semicolons, or "none". A rule replaces an
/// earlier one with the same glob and key. Its InputErrors hold only the cause.
void add_layer_rules(std::vector<LayerRule>& rules, std::string_view text);

std::string rule_text(const LayerRule& rule);
std::string rules_text(const std::vector<LayerRule>& rules);

/// A glob that matches this name, and no other but those of the layer's own parts.
std::string glob_for(std::string_view name);

/// Where a rule asks for more bits than the configuration, builds the chip for that many, and
/// keeps the other layers at their number by a rule.
void widen_for_layers(Config& config);

/// The configuration as one layer sees it: with the rules that match its name applied in order.
Config config_for_layer(const Config& config, std::string_view name);

/// Whether any rule sets `key` for this layer.
bool has_own_setting(const Config& config, std::string_view name, std::string_view key);

/// Throws an InputError for a rule that matches none of `names`.
void require_rules_match(const Config& config, const std::vector<std::string>& names);

}  // namespace bitfold
