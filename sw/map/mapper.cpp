#include "bitfold/sw/map/mapper.hpp"

#include "bitfold/common/error.hpp"

namespace bitfold {

std::span<const Mapper> mappers() {
  static constexpr Mapper kMappers[] = {
      {"dense", map_dense, Saving::kNothing},      {"sre", map_sre, Saving::kZeros},
      {"hoon", map_hoon, Saving::kZeros},          {"repim", map_repim, Saving::kZeros},
      {"paper", map_paper, Saving::kEqualColumns}, {"search", map_search, Saving::kEqualColumns},
  };
  return kMappers;
}

const Mapper& find_mapper(std::string_view name) {
  for (const Mapper& mapper : mappers()) {
    if (mapper.name == name) return mapper;
  }
  throw InputError("mapper: there is none called '{}'", name);
}

}  // namespace bitfold
