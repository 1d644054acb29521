#include "bitfold/spec/config.hpp"

#include <algorithm>
#include <map>

#include "common/settings.hpp"
#include "hw/spec/config/config_key.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "hw/spec/config/technology_figures.hpp"

namespace bitfold {

using EmbeddedFiles = std::map<std::string, std::string_view>;
const EmbeddedFiles& device_files();
const EmbeddedFiles& preset_files();
const EmbeddedFiles& technology_files();

namespace {

constexpr int kMaxBaseDepth = 16;
constexpr int kMaxFullScale = 1024 * 255;  // What the model's 32-bit currents hold.

bool leaves_tables_to_mapper(const Setting& setting) {
  return setting.key == "index_tables" && setting.value() == "auto";
}

std::vector<std::string> stems_of(const EmbeddedFiles& files) {
  std::vector<std::string> stems;
  for (const auto& file : files) stems.push_back(Path(file.first).stem());
  return stems;
}

/// The leaves of the built-in file or the user's file that `reference` names.
std::vector<Setting> read_named(const Setting& reference, const EmbeddedFiles& built_in) {
  const std::string& name = reference.value();
  if (const auto file = built_in.find(name + ".yaml"); file != built_in.end()) {
    return parse_settings(file->second, "built-in " + file->first);
  }
  const Path path = reference.folder / name;
  if (std::error_code ignored; name.empty() || !std::filesystem::exists(path, ignored)) {
    throw InputError("{}: '{}' is neither a file nor one of {}", reference.place, path.string(),
                     join(stems_of(built_in)));
  }
  return read_settings(path);
}

void append_architecture(const Setting& reference, int depth, std::vector<Setting>& out) {
  if (depth > kMaxBaseDepth) {
    throw InputError("{}: more than {} files are based on one another; is it a circle?",
                     reference.place, kMaxBaseDepth);
  }
  std::vector<Setting> own = read_named(reference, preset_files());
  // A file's own figures win over its base, technology and device model, wherever it names them.
  std::stable_partition(own.begin(), own.end(), [](const Setting& s) {
    return s.key == "technology" || s.key == kDeviceModelKey;
  });
  for (const Setting& setting : own) {
    if (setting.key == "base") append_architecture(setting, depth + 1, out);
  }
  out.push_back({"name", {Path(reference.value()).stem()}, reference.place});
  std::ranges::copy_if(own, back_inserter(out), [](const Setting& s) { return s.key != "base"; });
}

/// A setting's place without its line number.
std::string origin_of(const Setting& setting) {
  const size_t end = setting.place.find_last_not_of("0123456789");
  return end != std::string::npos && setting.place[end] == ':' ? setting.place.substr(0, end)
                                                               : setting.place;
}

std::string key_of(const Setting& setting) {
  return is_layer_key(setting.key) ? kLayersKey : setting.key;
}

class Resolver {
 public:
  void apply(const Setting& setting) {
    if (setting.key == "technology") return assign_table(setting);
    if (setting.key == kDeviceModelKey) return assign_device_model(setting);
    if (key_of(setting) == kLayersKey) return assign_rules(setting);
    assign(setting);
  }

  Config finish() {
    const Architecture& arch = config_.arch;
    widen_for_layers(config_);
    decide_index_tables();
    require_at_most("ou.height", arch.ou_height, "crossbar.rows", arch.crossbar_rows);
    require_at_most("ou.width", arch.ou_width, "crossbar.cols", arch.crossbar_cols);
    require_at_most("crossbar.cell_bits", arch.cell_bits, "weights.bits", arch.weight_bits);
    require_at_most("adc.count", arch.adc_count, "ou.width", arch.ou_width);
    require_at_most("dac.bits", arch.dac_bits, "inputs.bits", arch.input_bits);
    if (arch.full_scale() > kMaxFullScale) {
      throw InputError(
          "{}: with this dac.bits, ou.height and crossbar.cell_bits a bit line sums to {}, but "
          "the limit is {}",
          last_place("dac.bits", ""), arch.full_scale(), kMaxFullScale);
    }
    const Devices& devices = config_.devices;
    require_shares("devices.stuck_off", "devices.stuck_on", devices.stuck_off + devices.stuck_on);
    require_shares("devices.index_stuck_off", "devices.index_stuck_on",
                   devices.index_stuck_off + devices.index_stuck_on);
    if (devices.on_off_ratio > 0 && devices.on_off_ratio < 2) {
      throw InputError("{}: devices.on_off_ratio is 2 or more, or 0 for infinite",
                       last_place("devices.on_off_ratio", ""));
    }
    return config_;
  }

 private:
  void assign_table(const Setting& reference) {
    const std::vector<Setting> figures = read_named(reference, technology_files());
    Technology& technology = config_.technology;
    technology.name = Path(reference.value()).stem();
    // A table with its own clock describes other circuits, so it inherits neither the times nor
    // the ADC curve of the table before it.
    if (std::ranges::count(figures, "power.clock_ghz", &Setting::key) > 0) {
      config_.timing = {};
      if (technology.adc_scaling == AdcScaling::kSurvey)
        technology.adc_scaling = AdcScaling::kDoubling;
    }
    for (const Setting& figure : figures) assign(figure);
  }

  void assign_rules(const Setting& setting) {
    std::vector<LayerRule>& rules = config_.compiler.layers;
    const std::vector<std::string> texts = is_layer_key(setting.key)
                                               ? std::vector{setting.key + '=' + setting.value()}
                                               : setting.values;
    for (const std::string& text : texts)
      at_place(setting.place, [&] { add_layer_rules(rules, text); });
    for (LayerRule& rule : rules) {
      if (rule.place.empty()) rule.place = setting.place;
    }
  }

  void assign_device_model(const Setting& setting) {
    const std::string before = config_.devices.model;
    assign(setting);
    if (before == "none" && config_.devices.model == "none") return;
    for (const std::string& name : {std::string("none"), config_.devices.model}) {
      for (const Setting& figure : read_named({kDeviceModelKey, {name}}, device_files()))
        assign(figure);
    }
  }

  void assign(const Setting& setting) {
    const ConfigKey& key = find_config_key(setting.key, setting.place);
    const bool lists_assumed = setting.key == kAssumedKey;
    const std::string value = lists_assumed ? join(setting.values) : setting.value();
    history_.emplace_back(setting.key, setting.place);
    if (setting.key == "index_tables") tables_follow_mapper_ = leaves_tables_to_mapper(setting);
    if (leaves_tables_to_mapper(setting)) return;
    const ConfigValue before = key.get(config_);
    at_place(setting.place + ": " + setting.key, [&] { key.set(config_, value); });
    // It is read when the chip is built, perhaps from another folder.
    if (std::string& file = config_.devices.fault_map; key.name == kFaultMapKey && !file.empty())
      file = absolute(setting.folder / file).string();
    // A changed figure has lost its source, unless its own file says which figures have none.
    if (lists_assumed) assumptions_origin_ = origin_of(setting);
    if (key.get(config_) != before && can_be_assumed(key.name) &&
        origin_of(setting) != assumptions_origin_) {
      mark_assumed(config_.technology, key.name);
    }
  }

  void decide_index_tables() {
    std::string mapper = config_.compiler.mapper;
    std::string place = last_place("mapper", "index_tables");
    for (const LayerRule& rule : config_.compiler.layers) {
      if (rule.key == "mapper" && mapper == "dense")
        std::tie(mapper, place) = std::pair(rule.value, rule.place);
    }
    const bool reorders = mapper != "dense";
    if (tables_follow_mapper_) config_.arch.index_tables = reorders;
    if (config_.arch.index_tables || !reorders) return;
    throw InputError(
        "{}: mapper '{}' needs index tables, but index_tables is false; use mapper 'dense', or "
        "set index_tables=true",
        place, mapper);
  }

  void require_at_most(const char* key, int value, const char* bound_key, int bound) const {
    if (value <= bound) return;
    throw InputError("{}: {} ({}) cannot be larger than {} ({})", last_place(key, bound_key), key,
                     value, bound_key, bound);
  }

  void require_shares(const char* key, const char* other_key, double sum) const {
    if (sum <= 1) return;
    throw InputError("{}: {} and {} add up to more than 1", last_place(key, other_key), key,
                     other_key);
  }

  /// Of two keys that contradict each other, the one given later is blamed.
  std::string last_place(std::string_view key, std::string_view other_key) const {
    return std::find_if(
               history_.rbegin(), history_.rend(),
               [&](const auto& entry) { return entry.first == key || entry.first == other_key; })
        ->second;
  }

  Config config_;
  bool tables_follow_mapper_ = false;
  std::string assumptions_origin_;
  std::vector<std::pair<std::string, std::string>> history_;  // Key and place, in order.
};

}  // namespace

std::vector<std::string> preset_names() {
  return stems_of(preset_files());
}

std::vector<std::string> device_model_names() {
  return stems_of(device_files());
}

std::vector<Setting> architecture_settings(const std::string& arch, const Path& folder,
                                           const std::string& place) {
  std::vector<Setting> settings;
  append_architecture({"arch", {arch}, place, false, folder}, 0, settings);
  return settings;
}

Config resolve_config(const std::vector<Setting>& settings) {
  static const Resolver defaults = [] {
    Resolver resolver;
    for (const Setting& setting : architecture_settings("paper")) resolver.apply(setting);
    return resolver;
  }();
  Resolver resolver = defaults;
  for (const Setting& setting : settings) resolver.apply(setting);
  return resolver.finish();
}

Config load_config(const std::string& arch, const std::vector<std::string>& assignments) {
  std::vector<Setting> settings = architecture_settings(arch);
  for (const std::string& text : assignments) settings.push_back(parse_assignment(text));
  return resolve_config(settings);
}

Config adapt_config(const Config& compiled, std::vector<Setting> architecture,
                    const std::vector<Setting>& overrides) {
  for (const ConfigKey& key : compiler_keys()) {
    std::erase_if(architecture,
                  [&](const Setting& setting) { return key_of(setting) == key.name; });
  }
  std::erase_if(architecture, leaves_tables_to_mapper);
  std::vector<Setting> settings = settings_of(compiled, "the image");
  settings.insert(settings.end(), architecture.begin(), architecture.end());
  settings.insert(settings.end(), overrides.begin(), overrides.end());
  Config adapted = resolve_config(settings);
  std::ranges::reverse(settings);  // The last setting of a key is the one to blame.
  for (const Setting& setting : settings) {
    if (setting.key == "technology") continue;
    const ConfigKey& key = find_config_key(key_of(setting), setting.place);
    if (key.binding == Binding::kImage && key.get(adapted) != key.get(compiled)) {
      throw InputError("{}: the image was compiled with {} = {}; compile again to make it {}",
                       setting.place, key.name, to_text(key.get(compiled)),
                       to_text(key.get(adapted)));
    }
  }
  return adapted;
}

void check_config(const Config& config) {
  Config whole = config;
  if (whole.technology == Technology{}) whole.technology = resolve_config({}).technology;
  resolve_config(settings_of(whole, "the configuration"));
}

bool compile_alike(const Config& a, const Config& b) {
  return std::ranges::all_of(config_keys(), [&](const ConfigKey& key) {
    return !shapes_the_image(key, a) || key.get(a) == key.get(b);
  });
}

std::vector<Setting> settings_of(const Config& config, const std::string& place) {
  std::vector<Setting> settings;
  for (const ConfigKey& key : config_keys()) {
    settings.push_back({key.name, {to_text(key.get(config))}, place});
  }
  return settings;
}

}  // namespace bitfold
