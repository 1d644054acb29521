#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "bitfold/hw/spec/config.hpp"
#include "bitfold/hw/spec/ou.hpp"
#include "bitfold/sw/map/plane.hpp"

namespace bitfold {

/// What a mapper leaves out of the crossbar; each level includes those before it.
enum class Saving { kNothing, kZeros, kEqualColumns };

/// Turns a plane that fits a crossbar into OUs that add up to it, at most one for each slot.
/// `map` is a pure function of its arguments, and is called from several threads.
struct Mapper {
  std::string_view name;
  std::vector<Ou> (*map)(const Plane& plane, const Config& config);
  Saving saving;
};

std::span<const Mapper> mappers();

/// Throws an InputError for an unknown name.
const Mapper& find_mapper(std::string_view name);

std::vector<Ou> map_dense(const Plane& plane, const Config& config);
std::vector<Ou> map_sre(const Plane& plane, const Config& config);
std::vector<Ou> map_hoon(const Plane& plane, const Config& config);
std::vector<Ou> map_repim(const Plane& plane, const Config& config);
std::vector<Ou> map_paper(const Plane& plane, const Config& config);
std::vector<Ou> map_search(const Plane& plane, const Config& config);

}  // namespace bitfold
