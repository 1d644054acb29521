#include "tools/sweep/spec.hpp"

#include <map>

#include "common/settings.hpp"
#include "hw/spec/config/config_key.hpp"
#include "hw/spec/config/layer_rules.hpp"

namespace bitfold::sweep {
namespace {

using Words = std::vector<std::string>;

const Words& subject_keys() {
  static const Words names{"model",     "input",  "labels",        "calibrate",   "count",
                           "level",     "tiles",  "scale",         "input-shape", "mean",
                           "deviation", "resize", "channel-order", "output"};
  return names;
}

Words configuration_keys_and(Words names) {
  names.insert(names.end(), {"arch", "technology"});
  for (const ConfigKey& key : config_keys()) names.push_back(key.name);
  return names;
}

bool is_among(const std::string& word, const Words& words) {
  return std::ranges::find(words, word) != words.end();
}

void require_known(const Setting& setting, const Words& names) {
  if (is_among(is_layer_key(setting.key) ? kLayersKey : setting.key, names)) return;
  throw InputError("{}: unknown key '{}'; the nearest is '{}'", setting.place, setting.key,
                   nearest_word(setting.key, names));
}

template <class Action>
void blaming(const Setting& setting, const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError("{}: {}: {}", setting.place, setting.key, error.what());
  }
}

void apply_list(const Setting& setting, WorkloadFiles& files) {
  if (setting.key == "input-shape") {
    Shape& shape = files.import.input_shape.emplace();
    for (const std::string& size : setting.values)
      shape.push_back(keys::IntegerRange{1, INT32_MAX}.parse(size));
    return;
  }
  auto& numbers = setting.key == "mean" ? files.pictures.mean : files.pictures.deviation;
  numbers.resize(setting.values.size());
  std::ranges::transform(setting.values, numbers.begin(), parse_real);
}

void apply_to_subject(const Setting& setting, Subject& subject) {
  const std::string& key = setting.key;
  WorkloadFiles& files = subject.files;
  if (key == "input-shape" || key == "mean" || key == "deviation")
    return blaming(setting, [&] { apply_list(setting, files); });
  if (key == "output") {
    files.import.outputs = setting.values;
    return;
  }
  const std::string& value = setting.value();
  const auto up_to = [&](int64_t most) { return keys::IntegerRange{1, most}.parse(value); };
  blaming(setting, [&] {
    if (value.empty()) throw InputError("the value is empty");
    if (key == "model") files.model = setting.folder / value;
    if (key == "input") files.input = setting.folder / value;
    if (key == "labels")
      files.labels = value == kLabelsFromFolders ? Path(value) : setting.folder / value;
    if (key == "calibrate") files.calibration = setting.folder / value;
    if (key == "count") files.count = up_to(INT64_MAX);
    if (key == "tiles") subject.tiles = keys::IntegerRange{8, 1 << 20}.parse(value);
    if (key == "scale") files.pictures.scale = parse_real(value);
    if (key == "resize") files.pictures.resize = static_cast<int>(up_to(1 << 14));
    if (key == "level")
      subject.level = static_cast<model::Level>(keys::parse_choice(value, {"tlm", "cycle"}));
    if (key == "channel-order") {
      files.pictures.channel_order =
          static_cast<ChannelOrder>(keys::parse_choice(value, {"rgb", "bgr"}));
    }
  });
}

/// The value on its own; whether it goes with the others depends on the point.
void require_valid(const Setting& setting) {
  if (setting.key == "arch") {
    for (const Setting& part :
         architecture_settings(setting.value(), setting.folder, setting.place))
      require_valid(part);
  } else if (setting.key == "technology" || setting.key == kLayersKey ||
             is_layer_key(setting.key)) {
    resolve_config({setting});
  } else {
    const ConfigKey& key = find_config_key(setting.key, setting.place);
    const std::string& value = setting.value();
    Config scratch;
    blaming(setting, [&] { key.set(scratch, value); });
  }
}

class SpecReader {
 public:
  explicit SpecReader(Path file) : file_(std::move(file)) {
    for (const Setting& setting : read_settings(file_)) sort_in(setting);
    if (!network_names_.empty() && axis("model") == nullptr)
      spec_.grid.insert(spec_.grid.begin(), {"model", network_names_, file_, true, folder()});
    if (spec_.grid.empty())
      throw InputError("{}: 'grid' is missing; it gives each key a list of values", file_.string());
    for (const Setting& setting : fixed_) {
      if (const Setting* varied = axis(setting.key))
        throw InputError("{}: '{}' is also in the grid, at {}", setting.place, setting.key,
                         varied->place);
    }
  }

  Spec finish(const ConfigChoice& flags, const std::string& arch_flag) {
    for (const Setting& setting : fixed_) fix(setting);
    if (!arch_flag.empty()) fix({"arch", {arch_flag}, "--arch"});
    for (const Setting& setting : flags.overrides) {
      const bool in_file = axis(setting.key) != nullptr ||
                           std::ranges::count(fixed_, setting.key, &Setting::key) > 0;
      if (setting.place != kImpliedByArea || !in_file) fix(setting);
    }
    check_grid();
    const Setting* models = axis("model");
    if (models == nullptr) spec_.subjects.push_back(subject_of({}));
    for (const std::string& name : models != nullptr ? models->values : Words{})
      spec_.subjects.push_back(subject_of({"model", {name}, models->place, false, folder()}));
    return std::move(spec_);
  }

 private:
  Path folder() const { return file_.parent_path(); }

  Setting* axis(const std::string& key) {
    const auto found = std::ranges::find(spec_.grid, key, &Setting::key);
    return found == spec_.grid.end() ? nullptr : &*found;
  }

  void sort_in(Setting setting) {
    const size_t dot = setting.key.find('.');
    const std::string section = setting.key.substr(0, dot);
    if (is_among(section, {"grid", "set", "networks"})) {
      if (dot == std::string::npos)
        throw InputError("{}: '{}' must hold 'key: value' lines", setting.place, section);
      setting.key.erase(0, dot + 1);
    }
    if (section == "networks") return add_to_network(setting);
    if (section == "grid") {
      require_known(setting, configuration_keys_and({"model"}));
      return spec_.grid.push_back(setting);
    }
    const Words names = configuration_keys_and(section == "set" ? Words{} : subject_keys());
    // A misspelt section is nearer to the section than its keys are to any other.
    const auto in_section = [&](const std::string& name) {
      return name.starts_with(section + ".");
    };
    if (dot != std::string::npos && section != "set" && !is_layer_key(setting.key) &&
        std::ranges::none_of(names, in_section)) {
      Words sections{"grid", "set", "networks"};
      for (const std::string& name : names) sections.push_back(name.substr(0, name.find('.')));
      if (!is_among(section, sections)) require_known({section, {}, setting.place}, sections);
    }
    require_known(setting, names);
    (is_among(setting.key, subject_keys()) ? shared_ : fixed_).push_back(setting);
  }

  void add_to_network(Setting setting) {
    const size_t dot = setting.key.rfind('.');
    if (dot == std::string::npos) {
      throw InputError("{}: network '{}' must hold lines such as 'model: FILE'", setting.place,
                       setting.key);
    }
    const std::string name = setting.key.substr(0, dot);
    setting.key.erase(0, dot + 1);
    require_known(setting, subject_keys());
    if (!networks_.contains(name)) network_names_.push_back(name);
    networks_[name].push_back(setting);
  }

  void fix(const Setting& setting) {
    require_valid(setting);
    if (Setting* varied = axis(setting.key)) {
      *varied = setting;
    } else if (setting.key == "arch") {
      spec_.fixed.architecture =
          architecture_settings(setting.value(), setting.folder, setting.place);
    } else {
      spec_.fixed.overrides.push_back(setting);
    }
  }

  void check_grid() const {
    size_t points = 1;
    for (const Setting& varied : spec_.grid) {
      if (varied.values.empty())
        throw InputError("{}: {} has an empty list", varied.place, varied.key);
      if (!varied.is_list && varied.key != "model") require_valid(varied);
      if ((points *= varied.values.size()) > kMaxPoints) {
        throw InputError("{}: with {}, the grid has more than the limit of {} points", varied.place,
                         varied.key, kMaxPoints);
      }
    }
  }

  /// `named` is a value of the grid's `model`: a name under `networks`, or else a file.
  Subject subject_of(const Setting& named) {
    Subject subject;
    for (const Setting& setting : shared_) apply_to_subject(setting, subject);
    if (!named.values.empty()) {
      subject.name = named.value();
      if (!networks_.contains(subject.name) || subject.files.model.empty())
        apply_to_subject(named, subject);
      if (networks_.contains(subject.name)) {
        for (const Setting& setting : networks_[subject.name]) apply_to_subject(setting, subject);
      }
    }
    if (subject.files.model.empty()) throw InputError("{}: 'model' is missing", file_.string());
    if (subject.tiles > 0) {
      subject.files = {.model = subject.files.model, .import = subject.files.import};
    } else if (subject.files.input.empty()) {
      throw InputError("{}: 'input' is missing{}", file_.string(),
                       subject.name.empty() ? "" : " for " + subject.name);
    }
    at_place(file_.string(), [&] { subject.files.resolve_label_folders(); });
    return subject;
  }

  Path file_;
  Spec spec_;
  std::vector<Setting> fixed_;
  std::vector<Setting> shared_;  // By all subjects.
  std::map<std::string, std::vector<Setting>> networks_;
  Words network_names_;
};

}  // namespace

Spec read_spec(const Path& file, const ConfigChoice& flags, const std::string& arch_flag) {
  return SpecReader(file).finish(flags, arch_flag);
}

}  // namespace bitfold::sweep
