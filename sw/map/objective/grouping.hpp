#pragma once

#include <functional>

#include "common/random.hpp"
#include "sw/map/objective/group_pricer.hpp"

namespace bitfold {

/// Takes rows in ascending order, as all groups here have them.
using PriceGroup = std::function<GroupCost(std::span<const uint16_t>)>;

struct Grouping {
  RowGroups groups;
  GroupCost total;
};

/// The cheapest ways to cut a list of rows into groups of any height, by dynamic programming.
class ChainCutter {
 public:
  ChainCutter(RowList chain, int max_height, const PriceGroup& price);

  /// For the least energy if a cycle is worth `cycle_pj`, with at most `slots` OUs if that can be.
  Grouping cut(double cycle_pj, int slots) const;

 private:
  Grouping cut_at(double cycle_pj, double ou_pj) const;

  RowList chain_;
  std::vector<int> heights_;
  std::vector<GroupCost> costs_;  // By a group's first row in the chain, then as `heights_`.
};

struct Regrouping {
  double cycle_pj = 0;
  int max_height = 0;
  int slots = 0;
  int64_t trials = 0;
  bool keep_heights = false;
};

/// Tries random exchanges and moves of rows between groups, and keeps those that pay or, at first,
/// cost little. Rows are mostly tried in groups that are near in the list.
RowGroups regroup(RowGroups groups, const PriceGroup& price, const Regrouping& rules,
                  Random random);

}  // namespace bitfold
