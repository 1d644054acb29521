#include "sw/map/search/column_sums.hpp"

#include <algorithm>
#include <tuple>

#include "common/arithmetic.hpp"

namespace bitfold {
namespace {

/// A sum saves one conversion, and costs each of its outputs an addition and an index. By the
/// paper's Table I, that stops paying above this many outputs.
constexpr size_t kMaxSummedOutputs = 4;

/// A group's OUs form two sides, and a sum takes one addend from each.
enum class Side : uint8_t { kEither, kLeft, kRight, kRemoved };

/// Sums among the columns of one group. Of each pattern only the last column has room to spare, so
/// the pattern names it.
class SumPlan {
 public:
  SumPlan(const ColumnPatterns& patterns, std::vector<SharedColumn>& columns, int fanout)
      : columns_(columns), open_(patterns.id_limit), sides_(columns.size()) {
    std::vector<unsigned> candidates;
    for (size_t i = 0; i < columns.size(); ++i) {
      const size_t outputs = columns[i].outputs.size();
      const unsigned pattern = patterns.ids[columns[i].source];
      if (static_cast<int>(outputs) == fanout) continue;
      open_[pattern] = {static_cast<uint16_t>(i), static_cast<uint16_t>(fanout - outputs)};
      if (outputs <= kMaxSummedOutputs) candidates.push_back(pattern);
    }
    // Patterns with many ones are seldom addends, and have the most ways to be a sum.
    std::ranges::stable_sort(candidates, std::greater(), std::popcount<unsigned>);
    for (const unsigned pattern : candidates) {
      if (side_of(pattern) == Side::kEither) try_sum(pattern);
    }
  }

  /// Carries the plan out: moves the columns that remain to two lists. If those would take more
  /// OUs than before, changes nothing and returns false.
  bool apply(int ou_width, std::vector<SharedColumn>& left, std::vector<SharedColumn>& right) {
    const auto count = [&](Side side) { return std::ranges::count(sides_, side); };
    const ptrdiff_t left_ous = ceil_div(count(Side::kLeft), ou_width);
    ptrdiff_t filling = std::min(count(Side::kEither), left_ous * ou_width - count(Side::kLeft));
    const ptrdiff_t others = count(Side::kRight) + count(Side::kEither) - filling;
    if (sums_.empty() ||
        left_ous + ceil_div(others, ou_width) > ceil_div(std::ssize(columns_), ou_width)) {
      return false;
    }
    for (const Sum& sum : sums_) {
      for (const uint16_t output : columns_[sum.removed].outputs) {
        columns_[sum.left].outputs.push_back(output);
        columns_[sum.right].outputs.push_back(output);
      }
    }
    left.reserve(left_ous * ou_width);
    right.reserve(others);
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (sides_[i] == Side::kRemoved) continue;
      const bool goes_left = sides_[i] == Side::kEither ? filling-- > 0 : sides_[i] == Side::kLeft;
      (goes_left ? left : right).push_back(std::move(columns_[i]));
    }
    return true;
  }

 private:
  struct OpenColumn {
    uint16_t index = 0;
    uint16_t room = 0;
  };
  struct Sum {
    uint16_t removed;
    uint16_t left;
    uint16_t right;
  };

  Side& side_of(unsigned pattern) { return sides_[open_[pattern].index]; }

  /// Prefers addends that are bound to stay already, then those of equal weight. 0 if none.
  unsigned best_left_addend(unsigned pattern, size_t outputs) {
    unsigned best = 0;
    std::tuple<int, int, bool> best_merit;
    for (unsigned left = (pattern - 1) & pattern; left != 0; left = (left - 1) & pattern) {
      const unsigned right = pattern ^ left;
      if (std::min(open_[left].room, open_[right].room) < outputs) continue;
      if (side_of(left) == Side::kRight || side_of(right) == Side::kLeft) continue;
      const std::tuple merit((side_of(left) == Side::kLeft) + (side_of(right) == Side::kRight),
                             std::min(std::popcount(left), std::popcount(right)), left < right);
      if (merit > best_merit) {
        best_merit = merit;
        best = left;
      }
    }
    return best;
  }

  void try_sum(unsigned pattern) {
    const size_t outputs = columns_[open_[pattern].index].outputs.size();
    const unsigned left = best_left_addend(pattern, outputs);
    if (left == 0) return;
    const unsigned right = pattern ^ left;
    sums_.push_back({open_[pattern].index, open_[left].index, open_[right].index});
    side_of(pattern) = Side::kRemoved;
    side_of(left) = Side::kLeft;
    side_of(right) = Side::kRight;
    open_[pattern].room = 0;
    open_[left].room -= outputs;
    open_[right].room -= outputs;
  }

  std::vector<SharedColumn>& columns_;
  std::vector<OpenColumn> open_;  // By pattern.
  std::vector<Side> sides_;       // By column.
  std::vector<Sum> sums_;
};

}  // namespace

std::vector<Ou> pack_groups_with_sums(const Plane& plane, const RowGroups& groups,
                                      const Architecture& arch) {
  const RowList ascending = first_indices(plane.cols);
  std::vector<Ou> ous;
  for (const RowList& rows : groups) {
    const ColumnPatterns patterns = patterns_of(plane, rows, arch.cell_bits);
    std::vector<SharedColumn> columns = share_columns(patterns, ascending, arch.fanout);
    std::vector<SharedColumn> left;
    std::vector<SharedColumn> right;
    if (patterns.are_cells && std::ssize(columns) > arch.ou_width &&
        SumPlan(patterns, columns, arch.fanout).apply(arch.ou_width, left, right)) {
      append_ous(plane, rows, left, arch, ous);
      append_ous(plane, rows, right, arch, ous);
    } else {
      append_ous(plane, rows, columns, arch, ous);
    }
  }
  return ous;
}

}  // namespace bitfold
