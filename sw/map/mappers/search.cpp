#include "sw/map/mappers/search.hpp"

#include "sw/map/mapper.hpp"
#include "sw/map/mappers/paper.hpp"
#include "sw/map/row_compression.hpp"
#include "sw/map/search/column_sums.hpp"
#include "sw/map/search/own_rows.hpp"
#include "sw/map/search/row_search.hpp"

namespace bitfold {
namespace {

/// Whether searching row groups has hardly a chance: with pairs, it seldom saves more than a fifth.
bool is_out_of_reach(size_t ous, size_t ous_in_order) {
  constexpr size_t kLuckOus = 4;
  return ous + kLuckOus <= ous_in_order - ous_in_order / 5;
}

/// In a tall OU one exchange of rows hardly ever makes two columns equal, so building the groups
/// around pairs can win. That is too slow for a larger plane.
bool paper_may_win(const Plane& plane, const Architecture& arch) {
  constexpr int kLargestSide = 128;
  return arch.fanout > 1 && arch.ou_height > kMaxPatternRows &&
         std::max(plane.rows, plane.cols) <= kLargestSide;
}

std::vector<Ou> fewer_of(std::vector<Ou> preferred, std::vector<Ou> other) {
  return other.size() < preferred.size() ? std::move(other) : std::move(preferred);
}

std::vector<Ou> map_by_row_groups(const Plane& plane, const Config& config) {
  return pack_tightly(plane, search_row_groups(plane, config), config);
}

std::vector<Ou> map_search(const Plane& plane, const Config& config) {
  if (paper_may_win(plane, config.arch))
    return fewer_of(map_by_row_groups(plane, config), map_paper(plane, config));
  if (!config.compiler.own_rows || !can_choose_own_rows(plane, config.arch)) {
    return map_by_row_groups(plane, config);
  }
  std::vector<Ou> own = cover_with_own_rows(plane, config);
  const size_t in_order = footprint_of(plane, groups_in_order(plane, config.arch), config.arch).ous;
  if (config.arch.fanout <= 2 && is_out_of_reach(own.size(), in_order)) return own;
  return fewer_of(map_by_row_groups(plane, config), std::move(own));
}

}  // namespace

std::vector<Ou> pack_tightly(const Plane& plane, const RowGroups& groups, const Config& config) {
  const Architecture& arch = config.arch;
  std::vector<Ou> ous = config.compiler.column_sums ? pack_groups_with_sums(plane, groups, arch)
                                                    : pack_groups(plane, groups, arch);
  merge_part_filled(ous, arch);
  return ous;
}

Mapper search_mapper() {
  return {map_search, Saving::kEqualColumns, true};
}

}  // namespace bitfold
