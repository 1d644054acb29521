#pragma once

#include <map>
#include <vector>

#include "bitfold/spec/config.hpp"

namespace bitfold {

/// The stuck cells that the file `devices.fault_map` lists; none if there is no such setting.
class FaultMap {
 public:
  /// Throws an InputError that names the file and the line.
  explicit FaultMap(const Config& config);

  std::vector<ListedFault> of_pe(uint32_t pe) const;

 private:
  std::map<uint32_t, std::vector<ListedFault>> by_pe_;
};

/// Reads the file, so that a bad one is refused before any long work.
inline void check_fault_map(const Config& config) {
  static_cast<void>(FaultMap(config));
}

}  // namespace bitfold
