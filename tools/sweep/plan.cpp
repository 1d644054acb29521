#include "tools/sweep/plan.hpp"

#include <fmt/format.h>

#include "common/data_folder.hpp"
#include "hw/spec/config/config_key.hpp"
#include "hw/spec/config/python_mappers.hpp"
#include "sw/compiler/place_program.hpp"
#include "sw/emit/image_files.hpp"

namespace bitfold::sweep {
namespace {

std::vector<Path> paths_of(const Subject& subject) {
  const WorkloadFiles& files = subject.files;
  return {files.model, files.input, files.labels, files.calibration};
}

std::string values_text(const Config& config, const std::function<bool(const ConfigKey&)>& counts) {
  std::string text;
  for (const ConfigKey& key : config_keys()) {
    if (counts(key)) text += to_text(key.get(config)) + '\n';
  }
  return text;
}

/// Each point is placed anew, so the keys of the chip's size and topology do not count.
std::string compilation_text(const Config& config) {
  return values_text(least_chip(config),
                     [&](const ConfigKey& key) { return shapes_the_image(key, config); });
}

/// A key that is not listed here is taken to change the weights, which costs time but is safe.
bool may_shape_the_weights(const ConfigKey& key) {
  constexpr std::array kMappingOnly{"crossbar.",   "ou.",    "search.",   "pe.",
                                    "mapper",      "effort", "placement", "weights.encoding",
                                    "index_tables"};
  const auto matches = [&](const char* start) { return key.name.starts_with(start); };
  return key.binding == Binding::kImage && std::ranges::none_of(kMappingOnly, matches);
}

std::vector<Batch> grouped(const Batch& points,
                           const std::function<std::string(const Point&)>& likeness) {
  std::map<std::string, size_t> numbers;
  std::vector<Batch> groups;
  for (const Point* point : points) {
    const size_t number = numbers.emplace(likeness(*point), groups.size()).first->second;
    if (number == groups.size()) groups.emplace_back();
    groups[number].push_back(point);
  }
  return groups;
}

/// One spelling for equal values, such as 0.50 and 5e-1.
std::string canonical_value(const std::string& name, const std::string& value) {
  try {
    const ConfigKey& key = find_config_key(name, "");
    Config config;
    key.set(config, value);
    return to_text(key.get(config));
  } catch (const InputError&) {
    return value;
  }
}

/// Reads each architecture of the grid once.
class PointResolver {
 public:
  explicit PointResolver(const Spec& spec) : spec_(spec) {}

  Config resolve(const std::vector<std::string>& values) {
    ConfigChoice choice = spec_.fixed;
    for (size_t i = 0; i < values.size(); ++i) {
      const Setting& axis = spec_.grid[i];
      if (axis.key == "arch") {
        std::vector<Setting>& known = architectures_[values[i]];
        if (known.empty()) known = architecture_settings(values[i], axis.folder, axis.place);
        choice.architecture = known;
      } else if (axis.key != "model") {
        choice.overrides.push_back({axis.key, {values[i]}, axis.place, false, axis.folder});
      }
    }
    // Single figures win over a whole technology table or device model.
    std::stable_partition(choice.overrides.begin(), choice.overrides.end(), [](const Setting& s) {
      return s.key == "technology" || s.key == kDeviceModelKey;
    });
    return choice.resolve();
  }

 private:
  const Spec& spec_;
  std::map<std::string, std::vector<Setting>> architectures_;
};

std::vector<Point> grid_points(const std::vector<Setting>& grid) {
  std::vector<Point> points(1);
  for (const Setting& axis : grid) {
    std::vector<std::string> values;
    for (const std::string& value : axis.values) values.push_back(canonical_value(axis.key, value));
    std::vector<Point> longer;
    for (const Point& start : points) {
      for (size_t i = 0; i < values.size(); ++i) {
        longer.emplace_back(start).values.push_back(values[i]);
        if (axis.key == "model") longer.back().subject = i;
      }
    }
    points = std::move(longer);
  }
  return points;
}

}  // namespace

Plan::Plan(Spec spec) : spec_(std::move(spec)), points_(grid_points(spec_.grid)) {
  // Nothing tells whether a Python mapper has changed. Its folder is new each time.
  const std::string program =
      Fingerprint(program_path()).digest() + python_mapper_folder().string();
  std::vector<std::string> identities(spec_.subjects.size());
  PointResolver resolver(spec_);
  if (identities.size() == 1) identities[0] = identify(spec_.subjects[0]);
  for (Point& point : points_) {
    try {
      std::string& identity = identities[point.subject];
      if (identity.empty()) identity = identify(spec_.subjects[point.subject]);
      point.config = resolver.resolve(point.values);
      const Path faults = point.config.devices.fault_map;
      point.key = digest_of(program + identity + (faults.empty() ? "" : digest_of_file(faults)) +
                            values_text(point.config, [](const ConfigKey&) { return true; }));
    } catch (const InputError& error) {
      point.error = printable(error.what());
    }
  }
}

std::string Plan::digest_of_file(const Path& path) {
  return fingerprints_.try_emplace(path, path).first->second.digest();
}

std::string Plan::identify(const Subject& subject) {
  const WorkloadFiles& files = subject.files;
  if (names_an_image(files.model)) {
    throw InputError("{}: a sweep takes a model file, not a folder or an image",
                     files.model.string());
  }
  std::string text;
  for (const Path& path : paths_of(subject)) text += path.empty() ? "-" : digest_of_file(path);
  for (const std::string& output : files.import.outputs) text += digest_of(output);
  const PictureOptions& pictures = files.pictures;
  return text + fmt::format(" {} {} {} [{}] {} {} [{}] [{}] {} {}\n", files.count.value_or(0),
                            static_cast<int>(subject.level), subject.tiles,
                            fmt::join(files.import.input_shape.value_or(Shape{}), " "),
                            pictures.scale.has_value(), pictures.scale.value_or(0),
                            fmt::join(pictures.mean, " "), fmt::join(pictures.deviation, " "),
                            pictures.resize, static_cast<int>(pictures.channel_order));
}

void Plan::require_unchanged(size_t subject) const {
  for (const Path& path : paths_of(spec_.subjects[subject])) {
    if (!path.empty()) fingerprints_.at(path).require_unchanged();
  }
}

std::vector<Batch> Plan::batches(const std::vector<const Point*>& points) const {
  return grouped(points, [&](const Point& point) {
    const bool sampled = spec_.subjects[point.subject].tiles > 0;
    return (sampled ? values_text(point.config, may_shape_the_weights)
                    : compilation_text(point.config)) +
           std::to_string(point.subject);
  });
}

std::vector<Batch> group_by_simulation(const Batch& batch) {
  return grouped(batch, [](const Point& point) {
    Config unpriced = point.config;
    unpriced.name = {};
    if (unpriced.mesh.area_mm2 == 0) unpriced.technology = {};  // Else prices decide the PEs.
    unpriced.timing = {};                                       // A PE sees whole cycles only.
    const PeTiming cycles = pe_timing(point.config);
    return compilation_text(point.config) +
           values_text(unpriced, [](const ConfigKey&) { return true; }) +
           fmt::format("{} {}", cycles.read_cycles, cycles.conversion_cycles);
  });
}

}  // namespace bitfold::sweep
