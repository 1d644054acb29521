#include "sw/map/objective/tiling.hpp"

#include <algorithm>

#include "sw/map/mapper.hpp"
#include "sw/map/objective/estimate.hpp"
#include "sw/map/objective/grouping.hpp"

namespace bitfold {
namespace {

/// Rows are sorted among this many tiles at a time, since that takes quadratic time. The first so
/// many tiles also stand for the layer in an estimate.
constexpr size_t kTilesTogether = 8;

/// Estimates are rough, so another tiling must promise less than this share of the usual one's
/// cost.
constexpr double kSureShare = 0.99;

/// Tiles of nearly equal height, in whole groups.
std::vector<Indices> cut_evenly(const Indices& rows, const Architecture& arch) {
  const size_t tiles = ceil_div(rows.size(), arch.tile_rows());
  return cut(rows, ceil_div(ceil_div(rows.size(), tiles), arch.ou_height) * arch.ou_height);
}

/// An order of the rows in which each `ou.height` of them in turn run few slices.
Indices by_activity(const Indices& rows, size_t layer_rows, const InputVectors& typical,
                    const Config& config) {
  const RowActivity activity(rows, layer_rows, typical, config.arch);
  RowGroups groups = in_groups_of(config.arch.ou_height, activity.chain());
  for (RowList& group : groups) std::ranges::sort(group);
  const auto slices = [&](std::span<const uint16_t> group) {
    return GroupCost{{activity.shares(group).mean}};
  };
  const Regrouping rules{.trials = config.compiler.effort * std::ssize(rows), .keep_heights = true};
  Indices ordered;
  for (const RowList& group : regroup(groups, slices, rules, Random(config.seed))) {
    for (const uint16_t row : group) ordered.push_back(rows[row]);
  }
  return ordered;
}

class TilingChoice {
 public:
  TilingChoice(const WeightMatrix& weights, const InputVectors& typical, const Config& config)
      : weights_(weights),
        typical_(typical),
        config_(config),
        best_(cut_into_tiles(weights, config)) {}

  void consider(const CutRows& cut_rows) {
    std::vector<Tile> tiles = cut_into_tiles(weights_, config_, cut_rows);
    if (tiles == best_) return;
    if (code_.empty()) {
      code_ = estimate_best_code(tile_weights(best_[0], weights_), costs_of(best_[0])).code;
      to_beat_ = estimate(best_) * kSureShare;
    }
    const Cost cost = estimate(tiles);
    const Objective objective = config_.compiler.objective;
    if (cost.value(objective) >= to_beat_.value(objective)) return;
    best_ = std::move(tiles);
    to_beat_ = cost;
  }

  std::vector<Tile> take_best() { return std::move(best_); }

 private:
  TileCosts costs_of(const Tile& tile) const { return {tile, weights_.rows(), typical_, config_}; }

  /// For one row of the first tiles that have the same columns.
  Cost estimate(const std::vector<Tile>& tiles) const {
    Cost total;
    size_t count = 0;
    size_t rows = 0;
    for (const Tile& tile : tiles) {
      if (tile.cols != tiles[0].cols || ++count > kTilesTogether) continue;
      const TileCosts costs = costs_of(tile);
      total +=
          estimate_tile_cost(tile_weights(tile, weights_), code_, costs, config_.arch.tile_rows());
      if (!is_run(tile.rows)) total += costs.of_row_list(weights_.rows());
      rows += tile.rows.size();
    }
    return total * (1 / static_cast<double>(rows));
  }

  const WeightMatrix& weights_;
  const InputVectors& typical_;
  const Config& config_;
  std::vector<Tile> best_;
  WeightCode code_;
  Cost to_beat_;
};

}  // namespace

std::vector<Tile> choose_tiles(const WeightMatrix& weights, const InputVectors& typical,
                               const Config& config) {
  const Architecture& arch = config.arch;
  const Objective objective = config.compiler.objective;
  TilingChoice choice(weights, typical, config);
  if (objective == Objective::kTime || objective == Objective::kEdp)
    choice.consider([&](const Indices& rows) { return cut_evenly(rows, arch); });
  // A mapper that groups a tile's rows by their activity gains under 1% from a choice of tiles.
  if (objective != Objective::kOus && arch.skip_zeros && typical.count > 0 &&
      !find_mapper(config.compiler.mapper).regroups) {
    choice.consider([&](const Indices& rows) {
      std::vector<Indices> pieces;
      for (const Indices& block : cut(rows, kTilesTogether * arch.tile_rows())) {
        std::ranges::move(
            cut(by_activity(block, weights.rows(), typical, config), arch.tile_rows()),
            back_inserter(pieces));
      }
      return pieces;
    });
  }
  return choice.take_best();
}

}  // namespace bitfold
