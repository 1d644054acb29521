#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bitfold/common/error.hpp"
#include "bitfold/common/setting.hpp"
#include "bitfold/spec/architecture.hpp"
#include "bitfold/spec/compiler_settings.hpp"
#include "bitfold/spec/devices.hpp"
#include "bitfold/spec/mesh.hpp"
#include "bitfold/spec/technology.hpp"
#include "bitfold/spec/timing.hpp"

namespace bitfold {

/// Every configuration key, resolved.
struct Config {
  std::string name;
  int64_t seed = 0;
  Architecture arch;
  CompilerSettings compiler;
  Devices devices;
  Technology technology;
  Timing timing{};
  MeshSettings mesh{};

  bool operator==(const Config&) const;
};

/// What `load_config` takes in place of a file.
std::vector<std::string> preset_names();

/// What the key `mapper` takes.
std::vector<std::string> mapper_names();

/// The settings that `arch`, a preset's name or a YAML file, stands for, its bases first.
/// A relative path starts at `folder`; `place` is where the user named it.
std::vector<Setting> architecture_settings(const std::string& arch, const Path& folder = {},
                                           const std::string& place = "--arch");

/// The preset `paper` with `settings` applied in order. Throws an InputError that names the place
/// of an unknown key, a bad value or an impossible combination.
Config resolve_config(const std::vector<Setting>& settings);

/// A preset or file with "key=value" overrides.
Config load_config(const std::string& arch, const std::vector<std::string>& assignments = {});

/// The configuration that an image was compiled with, changed by an architecture's settings and
/// then by the user's own. An architecture's choice of mapper and the like is ignored. Throws an
/// InputError if anything else that the image depends on would change.
Config adapt_config(const Config& compiled, std::vector<Setting> architecture,
                    const std::vector<Setting>& overrides);

/// Throws an InputError for a member that was set, in code, to what its key would refuse. A
/// `technology` that was never filled in passes, since only reports need one.
void check_config(const Config& config);

/// Whether the two give the same image: the same seed, and the same in every key that it fixes.
bool compile_alike(const Config& a, const Config& b);

/// Settings that resolve to `config`.
std::vector<Setting> settings_of(const Config& config, const std::string& place);

}  // namespace bitfold
