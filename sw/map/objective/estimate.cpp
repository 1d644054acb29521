#include "sw/map/objective/estimate.hpp"

#include <algorithm>
#include <map>

#include "sw/map/auto_encoding.hpp"
#include "sw/map/objective/plane_options.hpp"
#include "sw/map/tile.hpp"

namespace bitfold {
namespace {

constexpr int kRowsToChooseCodeBy = 32;
constexpr size_t kTilesOfEachShape = 2;

/// Runs of `run` rows at even steps, about `most_rows` in all.
RowList thinned(const RowList& rows, int run, int most_rows) {
  const int runs = ceil_div(most_rows, run);
  if (runs * run >= std::ssize(rows)) return rows;
  RowList kept;
  for (int i = 0; i < runs; ++i) {
    const auto first = rows.begin() + (2 * i + 1) * (std::ssize(rows) - run) / (2 * runs);
    std::copy_if(first, first + run, back_inserter(kept),
                 [&](uint16_t row) { return std::ranges::count(kept, row) == 0; });
  }
  return kept;
}

/// Estimates one tile in any number of codes.
class TileEstimator {
 public:
  TileEstimator(const TileWeights& weights, const TileCosts& costs, int most_rows)
      : weights_(weights),
        costs_(costs),
        arch_(costs.config().arch),
        mapper_(find_mapper(costs.config().compiler.mapper)),
        rows_(thinned(mapper_.regroups ? costs.activity().chain() : first_indices(weights.rows),
                      arch_.ou_height, most_rows)) {}

  Cost cost_of(const WeightCode& code) const {
    Cost total;
    for (const SegmentCode& segment : code) {
      std::vector<PlaneOptions> planes;
      for (int index = 0; index < arch_.cus(); ++index) {
        if (segment.uses_plane(index, arch_))
          planes.push_back(options_for(plane_of(weights_, segment, index, arch_)));
      }
      if (!planes.empty()) total += choose_options(planes, costs_).cost;
    }
    return total;
  }

 private:
  PlaneOptions options_for(const Plane& plane) const {
    if (live_rows(plane).empty()) return {PlaneOption{}};
    PlaneOptions options = mapper_.regroups
                               ? draft_plane(plane, rows_, costs_)
                               : PlaneOptions{{cost_in_order(plane, rows_, mapper_, costs_)}};
    const double scale = plane.rows / static_cast<double>(rows_.size());
    for (PlaneOption& option : options) option.cost = option.cost * scale;
    return options;
  }

  const TileWeights& weights_;
  const TileCosts& costs_;
  const Architecture& arch_;
  Mapper mapper_;
  RowList rows_;
};

std::vector<WeightCode> allowed_codes(const TileWeights& weights, const Config& config) {
  const Architecture& arch = config.arch;
  if (config.compiler.encoding != Encoding::kAuto)
    return {fixed_code(config.compiler.encoding, arch)};
  std::vector<WeightCode> codes = shortlisted_codes(weights, arch);
  if (arch.cell_bits == 1) codes.push_back(signed_digit_code(arch));
  return codes;
}

}  // namespace

Cost estimate_tile_cost(const TileWeights& weights, const WeightCode& code, const TileCosts& costs,
                        int most_rows) {
  return TileEstimator(weights, costs, most_rows).cost_of(code);
}

CodeEstimate estimate_best_code(const TileWeights& weights, const TileCosts& costs) {
  const Objective objective = costs.config().compiler.objective;
  const TileEstimator estimator(weights, costs, kRowsToChooseCodeBy);
  CodeEstimate best;
  for (WeightCode& code : allowed_codes(weights, costs.config())) {
    const Cost cost = estimator.cost_of(code);
    if (best.code.empty() || cost.value(objective) < best.cost.value(objective))
      best = {std::move(code), cost};
  }
  return best;
}

Cost estimate_layer_cost(const WeightMatrix& weights, const InputVectors& typical,
                         const Config& config) {
  std::map<std::pair<size_t, size_t>, std::vector<Tile>> by_shape;
  for (Tile& tile : cut_into_tiles(weights, config))
    by_shape[{tile.rows.size(), tile.cols.size()}].push_back(std::move(tile));
  Cost total;
  for (const auto& shape : by_shape) {
    const std::vector<Tile>& tiles = shape.second;
    const size_t drawn = std::min(kTilesOfEachShape, tiles.size());
    for (size_t i = 0; i < drawn; ++i) {
      const Tile& tile = tiles[(2 * i + 1) * tiles.size() / (2 * drawn)];
      const TileCosts costs(tile, weights.rows(), typical, config);
      total += estimate_best_code(tile_weights(tile, weights), costs).cost *
               (static_cast<double>(tiles.size()) / static_cast<double>(drawn));
    }
  }
  return total;
}

}  // namespace bitfold
