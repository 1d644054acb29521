#include "sw/map/objective/least_cost.hpp"

#include <algorithm>

#include "sw/map/auto_encoding.hpp"
#include "sw/map/mappers/search.hpp"
#include "sw/map/objective/estimate.hpp"
#include "sw/map/objective/plane_options.hpp"
#include "sw/map/search/own_rows.hpp"
#include "sw/map/search/row_search.hpp"

namespace bitfold {
namespace {

/// Improving the slowest planes makes others the slowest, so drafts are chosen more than once.
constexpr int kDraftRounds = 3;

/// The searches for few OUs take longer than all the rest. They are skipped for a tile that already
/// costs less than these shares of its rows in order: on trained weights they never won below 0.76.
/// Own rows can save far more, so they are always tried.
constexpr double kSearchReach = 0.65;
constexpr double kPairingReach = 0.7;

/// Mapper `paper` is too slow for a larger plane.
constexpr int kLargestPairedSide = 128;

struct MappedTile {
  std::vector<Segment> segments;
  Cost cost;
};

/// The planes of one segment, and the ways to map each that have been found.
class SegmentSearch {
 public:
  SegmentSearch(const TileWeights& weights, const SegmentCode& code, const TileCosts& costs)
      : code_(code), costs_(costs), config_(costs.config()), options_(config_.arch.cus()) {
    for (int index = 0; index < config_.arch.cus(); ++index) {
      if (code.uses_plane(index, config_.arch)) {
        planes_.push_back({plane_of(weights, code, index, config_.arch), &options_[index]});
      } else {
        options_[index].emplace_back();
      }
    }
  }

  /// Must come before all other options.
  void add_groups_by_cost(const RowList& chain) {
    for (UsedPlane& plane : planes_) *plane.options = draft_plane(plane.cells, chain, costs_);
    for (int round = 0; round < kDraftRounds; ++round) {
      const SegmentChoice choice = choose_options(options_, costs_);
      for (UsedPlane& plane : planes_) {
        PlaneOption& option = (*plane.options)[choice.options[plane.options - options_.data()]];
        if (!option.draft) continue;
        plane.cycle_pj = option.draft->cycle_pj;
        option = finish_draft(plane.cells, *option.draft, costs_);
      }
    }
    for (PlaneOptions& options : options_) {
      std::erase_if(options, [&](const PlaneOption& option) {
        return option.draft || std::ssize(option.ous) > config_.arch.slots();
      });
    }
  }

  /// All that mapper `search` chooses from when it counts OUs.
  void add_searches_for_few_ous() {
    for (UsedPlane& plane : planes_) {
      const Plane& cells = plane.cells;
      const RowGroups groups = search_row_groups(cells, config_);
      offer(plane, priced_option(pack_tightly(cells, groups, config_), costs_));
      offer(plane, finish_draft(cells, {groups, plane.cycle_pj}, costs_));
      if (config_.compiler.own_rows && can_choose_own_rows(cells, config_.arch))
        offer(plane, priced_option(cover_with_own_rows(cells, config_), costs_));
    }
  }

  void add(const Mapper& mapper) {
    for (UsedPlane& plane : planes_) {
      const bool is_zero = live_rows(plane.cells).empty();
      offer(plane,
            is_zero ? PlaneOption{} : priced_option(mapper.map(plane.cells, config_), costs_));
    }
  }

  /// Building a plain plane takes longer than pricing it, and it seldom wins.
  void add_plain_where_it_may_win() {
    const Mapper dense = find_mapper("dense");
    for (UsedPlane& plane : planes_) {
      const Cost plain = cost_in_order(plane.cells, first_indices(plane.cells.rows), dense, costs_);
      const auto beats_plain = [&](const PlaneOption& option) {
        return option.cost.energy_pj <= plain.energy_pj && option.cost.cycles <= plain.cycles;
      };
      if (std::ranges::none_of(*plane.options, beats_plain))
        offer(plane, priced_option(dense.map(plane.cells, config_), costs_));
    }
  }

  void move_best_to(MappedTile& tile) {
    const SegmentChoice choice = choose_options(options_, costs_);
    Segment& segment = tile.segments.emplace_back(Segment{code_.sign_mask, {}, code_.offset});
    for (size_t i = 0; i < options_.size(); ++i)
      segment.planes.push_back(std::move(options_[i][choice.options[i]].ous));
    tile.cost += choice.cost;
  }

 private:
  struct UsedPlane {
    Plane cells;
    PlaneOptions* options;
    double cycle_pj = 0;
  };

  void offer(UsedPlane& plane, PlaneOption option) const {
    if (std::ssize(option.ous) <= config_.arch.slots()) plane.options->push_back(std::move(option));
  }

  const SegmentCode& code_;
  const TileCosts& costs_;
  const Config& config_;
  std::vector<PlaneOptions> options_;  // For each CU.
  std::vector<UsedPlane> planes_;
};

/// Maps a tile in several codes and ways, and keeps the best.
class TileSearch {
 public:
  TileSearch(const TileWeights& weights, const TileCosts& costs)
      : weights_(weights), costs_(costs), objective_(costs.config().compiler.objective) {}

  void try_code(const WeightCode& code, const std::function<void(SegmentSearch&)>& add_options) {
    MappedTile tile;
    for (const SegmentCode& part : code) {
      SegmentSearch segment(weights_, part, costs_);
      add_options(segment);
      segment.add_plain_where_it_may_win();
      segment.move_best_to(tile);
    }
    if (best_.segments.empty() || would_lose_to(tile.cost)) best_ = std::move(tile);
  }

  bool would_lose_to(const Cost& cost) const {
    return cost.value(objective_) < best_.cost.value(objective_);
  }

  /// With the rows left in order.
  Cost estimate(const WeightCode& code, const Mapper& mapper) const {
    const Architecture& arch = costs_.config().arch;
    Cost total;
    for (const SegmentCode& part : code) {
      std::vector<Cost> planes;
      for (int index = 0; index < arch.cus(); ++index) {
        if (!part.uses_plane(index, arch)) continue;
        const Plane plane = plane_of(weights_, part, index, arch);
        const bool drops_rows = mapper.saving != Saving::kNothing;
        planes.push_back(cost_in_order(
            plane, drops_rows ? live_rows(plane) : first_indices(plane.rows), mapper, costs_));
      }
      total += costs_.of_segment(planes);
    }
    return total;
  }

  std::vector<Segment> take_best() { return std::move(best_.segments); }

 private:
  const TileWeights& weights_;
  const TileCosts& costs_;
  Objective objective_;
  MappedTile best_;
};

}  // namespace

std::vector<Segment> map_for_least_cost(const TileWeights& weights, const TileCosts& costs) {
  const Config& config = costs.config();
  const Mapper mapper = find_mapper(config.compiler.mapper);
  const WeightCode usual = code_for_fewest_ous(weights, mapper, config);
  const bool any_code = config.compiler.encoding == Encoding::kAuto;
  const WeightCode likeliest = any_code ? estimate_best_code(weights, costs).code : usual;
  TileSearch search(weights, costs);
  if (!mapper.regroups) {
    const auto by_mapper = [&](SegmentSearch& segment) { segment.add(mapper); };
    search.try_code(usual, by_mapper);
    if (likeliest != usual) search.try_code(likeliest, by_mapper);
  } else {
    const RowList chain = costs.activity().chain();
    search.try_code(likeliest, [&](SegmentSearch& segment) { segment.add_groups_by_cost(chain); });
    const Cost in_order = search.estimate(usual, mapper);
    const bool pairs_may_win = search.would_lose_to(in_order * kPairingReach);
    if (config.arch.fanout <= kMaxOwnRowsFanout || search.would_lose_to(in_order * kSearchReach)) {
      search.try_code(usual, [&](SegmentSearch& segment) {
        segment.add_groups_by_cost(chain);
        segment.add_searches_for_few_ous();
        if (pairs_may_win && std::max(weights.rows, weights.cols) <= kLargestPairedSide)
          segment.add(find_mapper("paper"));
      });
    }
  }
  const WeightCode plain = fixed_code(config.compiler.encoding, config.arch);
  if (search.would_lose_to(search.estimate(plain, find_mapper("dense"))))
    search.try_code(plain, [](SegmentSearch&) {});
  return search.take_best();
}

}  // namespace bitfold
