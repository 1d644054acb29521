#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "bitfold/spec/config.hpp"
#include "hw/spec/ou.hpp"
#include "sw/map/plane.hpp"

namespace bitfold {

/// What a mapper leaves out of the crossbar; each level includes those before it.
enum class Saving { kNothing, kZeros, kEqualColumns };

/// A file sw/map/mappers/NAME.cpp defines `Mapper NAME_mapper()`, and the build does the rest.
struct Mapper {
  /// Turns a plane that fits a crossbar into OUs that add up to it, at most one for each slot. It
  /// is a pure function of its arguments, and is called from several threads.
  std::vector<Ou> (*map)(const Plane& plane, const Config& config);
  Saving saving;
  /// Whether an objective other than `ous` may group the rows anew, by their cost.
  bool regroups = false;
};

/// One of mapper_names(), or python.NAME. Throws an InputError for any other name.
Mapper find_mapper(std::string_view name);

}  // namespace bitfold
