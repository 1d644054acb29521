#include "sw/map/objective/grouping.hpp"

#include <algorithm>
#include <limits>

namespace bitfold {
namespace {

/// Every height up to this is tried, and above it only a few.
constexpr int kEveryHeightUpTo = 8;

/// At first, a change may cost this share of a mean group. The allowance falls to nothing.
constexpr double kFirstAllowance = 0.02;
constexpr int kNearRows = 12;

std::vector<int> heights_to_try(int max_height) {
  std::vector<int> heights;
  for (int height = 1; height < max_height; height += height < kEveryHeightUpTo ? 1 : height / 2)
    heights.push_back(height);
  heights.push_back(max_height);
  return heights;
}

void copy_sorted(std::span<const uint16_t> rows, RowList& sorted) {
  sorted.assign(rows.begin(), rows.end());
  std::ranges::sort(sorted);
}

class Regrouper {
 public:
  Regrouper(RowGroups groups, const PriceGroup& price, const Regrouping& rules)
      : groups_(std::move(groups)), price_(price), rules_(rules) {
    for (size_t group = 0; group < groups_.size(); ++group) {
      const GroupCost& priced = costs_.emplace_back(price_(groups_[group]));
      ous_ += priced.ous;
      mean_pj_ += priced.cost.at(rules_.cycle_pj) / static_cast<double>(groups_.size());
      for (const uint16_t row : groups_[group]) places_.push_back({row, group});
    }
  }

  RowGroups run(Random random) {
    const int rows = static_cast<int>(places_.size());
    for (int64_t left = rows > 1 ? rules_.trials : 0; left > 0; --left) {
      allowance_pj_ = kFirstAllowance * mean_pj_ * static_cast<double>(left - 1) /
                      static_cast<double>(rules_.trials);
      const int first = static_cast<int>(random.below(rows));
      const int reach = random.below(2) == 0 ? rows - 1 : std::min(kNearRows, rows - 1);
      const int step = 1 + static_cast<int>(random.below(reach));
      const int second = (first + (random.below(2) == 0 ? step : rows - step)) % rows;
      try_change(places_[first], places_[second], random.below(2) == 0);
    }
    std::erase_if(groups_, [](const RowList& group) { return group.empty(); });
    return std::move(groups_);
  }

 private:
  struct Place {
    uint16_t row;
    size_t group;
  };

  /// `mover` joins the group of `other`, which may leave in exchange. If they are in one group,
  /// `mover` leaves it for a new one.
  void try_change(Place& mover, Place& other, bool prefers_move) {
    const size_t from = mover.group;
    const bool leaves = from == other.group;
    if (leaves && rules_.keep_heights) return;
    const size_t to = leaves ? empty_group() : other.group;
    const bool exchanges = !leaves && (rules_.keep_heights || !prefers_move ||
                                       std::ssize(groups_[to]) == rules_.max_height);
    source_ = groups_[from];
    target_ = groups_[to];
    transfer(mover.row, source_, target_);
    if (exchanges) transfer(other.row, target_, source_);
    const GroupCost source = source_.empty() ? GroupCost{} : price_(source_);
    const GroupCost target = price_(target_);
    const int more_ous = source.ous + target.ous - costs_[from].ous - costs_[to].ous;
    if (more_ous > 0 && ous_ + more_ous > rules_.slots) return;
    if (pj(source) + pj(target) - pj(costs_[from]) - pj(costs_[to]) >= allowance_pj_) return;
    ous_ += more_ous;
    groups_[from].swap(source_);
    groups_[to].swap(target_);
    costs_[from] = source;
    costs_[to] = target;
    mover.group = to;
    if (exchanges) other.group = from;
  }

  static void transfer(uint16_t row, RowList& from, RowList& to) {
    std::erase(from, row);
    to.insert(std::ranges::lower_bound(to, row), row);
  }

  size_t empty_group() {
    const size_t group = std::ranges::find_if(groups_, &RowList::empty) - groups_.begin();
    groups_.resize(std::max(groups_.size(), group + 1));
    costs_.resize(groups_.size());
    return group;
  }

  double pj(const GroupCost& group) const { return group.cost.at(rules_.cycle_pj); }

  RowGroups groups_;
  const PriceGroup& price_;
  const Regrouping& rules_;
  std::vector<GroupCost> costs_;
  std::vector<Place> places_;
  int ous_ = 0;
  double mean_pj_ = 0;
  double allowance_pj_ = 0;
  RowList source_;
  RowList target_;
};

}  // namespace

ChainCutter::ChainCutter(RowList chain, int max_height, const PriceGroup& price)
    : chain_(std::move(chain)), heights_(heights_to_try(max_height)) {
  RowList rows;
  for (size_t first = 0; first < chain_.size(); ++first) {
    rows.clear();
    for (const size_t height : heights_) {
      if (first + rows.size() == chain_.size()) {
        costs_.push_back(costs_.back());
        continue;
      }
      copy_sorted(std::span(chain_).subspan(first, std::min(height, chain_.size() - first)), rows);
      costs_.push_back(price(rows));
    }
  }
}

Grouping ChainCutter::cut(double cycle_pj, int slots) const {
  Grouping best = cut_at(cycle_pj, 0);
  // An OU gets a rising price of its own, until the plane fits.
  constexpr int kMaxRises = 60;
  double ou_pj = (best.total.cost.at(cycle_pj) + 1) / slots / 64;
  for (int rise = 0; rise < kMaxRises && best.total.ous > slots; ++rise, ou_pj *= 1.5)
    best = cut_at(cycle_pj, ou_pj);
  return best;
}

Grouping ChainCutter::cut_at(double cycle_pj, double ou_pj) const {
  const size_t rows = chain_.size();
  std::vector<double> rest_pj(rows + 1);  // From each row to the end.
  std::vector<size_t> choices(rows);
  for (size_t first = rows; first-- > 0;) {
    rest_pj[first] = std::numeric_limits<double>::infinity();
    for (size_t h = 0; h < heights_.size(); ++h) {
      const GroupCost& group = costs_[first * heights_.size() + h];
      const double pj = group.cost.at(cycle_pj) + ou_pj * group.ous +
                        rest_pj[std::min(rows, first + heights_[h])];
      if (pj > rest_pj[first]) continue;
      rest_pj[first] = pj;
      choices[first] = h;
    }
  }
  Grouping result;
  for (size_t first = 0; first < rows; first += result.groups.back().size()) {
    const size_t height = std::min<size_t>(heights_[choices[first]], rows - first);
    copy_sorted(std::span(chain_).subspan(first, height), result.groups.emplace_back());
    const GroupCost& group = costs_[first * heights_.size() + choices[first]];
    result.total.cost += group.cost;
    result.total.ous += group.ous;
  }
  return result;
}

RowGroups regroup(RowGroups groups, const PriceGroup& price, const Regrouping& rules,
                  Random random) {
  return Regrouper(std::move(groups), price, rules).run(random);
}

}  // namespace bitfold
