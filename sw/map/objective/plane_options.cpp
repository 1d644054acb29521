#include "sw/map/objective/plane_options.hpp"

#include <algorithm>

#include "sw/map/search/column_sums.hpp"

namespace bitfold {
namespace {

/// What a cycle is worth in the drafts, in the plane's own picojoules a cycle.
constexpr double kCycleWorths[] = {0.125, 0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 3, 4, 8, 16, 1000};

/// Trials of regrouping for each row and unit of effort, times the columns that each must look at.
/// Narrow planes get more trials, and gain more from them.
constexpr int kTrialColumns = 8;
constexpr int kTrialOverheadColumns = 32;

std::vector<Ou> pack_for_cost(const Plane& plane, const RowList& rows, double cycle_pj,
                              const TileCosts& costs) {
  const Config& config = costs.config();
  std::vector<Ou> shared = pack_groups(plane, {rows}, config.arch);
  if (shared.size() < 2 || !config.compiler.column_sums) return shared;
  std::vector<Ou> summed = pack_groups_with_sums(plane, {rows}, config.arch);
  if (summed == shared) return shared;
  const bool pays = costs.of_plane(summed).at(cycle_pj) < costs.of_plane(shared).at(cycle_pj);
  return pays ? std::move(summed) : std::move(shared);
}

/// The option with the least energy that takes at most `cycles`.
std::optional<size_t> thriftiest_within(double cycles, const PlaneOptions& options) {
  std::optional<size_t> best;
  for (size_t i = 0; i < options.size(); ++i) {
    const Cost& cost = options[i].cost;
    if (cost.cycles <= cycles && (!best || cost.energy_pj < options[*best].cost.energy_pj))
      best = i;
  }
  return best;
}

}  // namespace

PlaneOptions draft_plane(const Plane& plane, const RowList& chain, const TileCosts& costs) {
  const Config& config = costs.config();
  const RowList live = live_rows(plane);
  RowList rows = chain;
  std::erase_if(rows, [&](uint16_t row) { return !std::ranges::binary_search(live, row); });
  if (rows.empty()) return {PlaneOption{}};

  GroupPricer pricer(plane, costs, config.arch.fanout);
  const ChainCutter cutter(rows, config.arch.ou_height,
                           [&](std::span<const uint16_t> group) { return pricer.shared(group); });
  PlaneOptions drafts;
  const auto add = [&](double cycle_pj) {
    Grouping cut = cutter.cut(cycle_pj, config.arch.slots());
    if (!drafts.empty() && drafts.back().cost.cycles == cut.total.cost.cycles) return;
    drafts.push_back({cut.total.cost, PlaneDraft{std::move(cut.groups), cycle_pj}});
  };
  add(0);
  if (config.compiler.objective == Objective::kEnergy) return drafts;
  const double own_cycle_pj = (drafts[0].cost.energy_pj + 1) / drafts[0].cost.cycles;
  for (const double worth : kCycleWorths) add(worth * own_cycle_pj);
  return drafts;
}

PlaneOption finish_draft(const Plane& plane, const PlaneDraft& draft, const TileCosts& costs) {
  const Config& config = costs.config();
  GroupPricer pricer(plane, costs, config.arch.fanout);
  const int64_t trials = int64_t{config.compiler.effort} * plane.rows * kTrialColumns /
                         (plane.cols + kTrialOverheadColumns);
  const RowGroups groups = regroup(
      draft.groups, [&](std::span<const uint16_t> group) { return pricer.shared(group); },
      {draft.cycle_pj, config.arch.ou_height, config.arch.slots(), trials}, Random(config.seed));
  std::vector<Ou> ous;
  for (const RowList& rows : groups)
    std::ranges::move(pack_for_cost(plane, rows, draft.cycle_pj, costs), back_inserter(ous));
  return priced_option(std::move(ous), costs);
}

PlaneOption priced_option(std::vector<Ou> ous, const TileCosts& costs) {
  const Cost cost = costs.of_plane(ous);
  return {cost, std::nullopt, std::move(ous)};
}

Cost cost_in_order(const Plane& plane, const RowList& rows, const Mapper& mapper,
                   const TileCosts& costs) {
  const Architecture& arch = costs.config().arch;
  GroupPricer pricer(plane, costs, mapper.saving == Saving::kEqualColumns ? arch.fanout : 1);
  Cost cost;
  for (const RowList& group : in_groups_of(arch.ou_height, rows))
    cost += (mapper.saving == Saving::kNothing ? pricer.plain(group) : pricer.shared(group)).cost;
  return cost;
}

SegmentChoice choose_options(std::span<const PlaneOptions> planes, const TileCosts& costs) {
  const Objective objective = costs.config().compiler.objective;
  std::optional<SegmentChoice> best;
  SegmentChoice choice;
  std::vector<Cost> chosen;
  for (const PlaneOptions& slowest : planes) {
    for (const PlaneOption& limit : slowest) {
      choice.options.clear();
      chosen.clear();
      for (const PlaneOptions& plane : planes) {
        const std::optional<size_t> option = thriftiest_within(limit.cost.cycles, plane);
        if (!option) break;
        choice.options.push_back(*option);
        chosen.push_back(plane[*option].cost);
      }
      if (chosen.size() < planes.size()) continue;
      choice.cost = costs.of_segment(chosen);
      if (!best || choice.cost.value(objective) < best->cost.value(objective)) best = choice;
    }
  }
  return best.value();
}

}  // namespace bitfold
