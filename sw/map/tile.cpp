#include "sw/map/tile.hpp"

#include <algorithm>
#include <numeric>

namespace bitfold {
namespace {

Indices consecutive(size_t first, size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), static_cast<uint32_t>(first));
  return indices;
}

/// Columns find more equals in a wide tile, so a narrow last tile should take the lightest ones.
void move_light_columns_last(const WeightMatrix& weights, size_t width, Indices& cols) {
  const size_t narrow = cols.size() % width;
  if (cols.size() < width || narrow == 0) return;
  const size_t first = cols.front();
  std::vector<uint64_t> magnitudes(cols.size());
  for (size_t row = 0; row < weights.group_rows; ++row) {
    const int8_t* values = &weights.values[row * weights.cols + first];
    for (size_t i = 0; i < magnitudes.size(); ++i) magnitudes[i] += std::abs(values[i]);
  }
  std::ranges::stable_sort(cols, std::greater(), [&](size_t c) { return magnitudes[c - first]; });
  const auto last_tile = cols.end() - static_cast<ptrdiff_t>(narrow);
  std::sort(cols.begin(), last_tile);
  std::sort(last_tile, cols.end());
}

}  // namespace

std::vector<Indices> cut(const Indices& indices, size_t length) {
  std::vector<Indices> pieces;
  for (size_t first = 0; first < indices.size(); first += length) {
    pieces.emplace_back(indices.begin() + first,
                        indices.begin() + std::min(first + length, indices.size()));
  }
  return pieces;
}

std::vector<Tile> cut_into_tiles(const WeightMatrix& weights, const Config& config,
                                 const CutRows& cut_rows) {
  if (weights.values.empty()) return {};
  const size_t height = config.arch.tile_rows();
  const size_t width = config.arch.tile_cols();
  const size_t together =
      std::max<size_t>(1, std::min(height / weights.group_rows, width / weights.group_cols()));
  const bool choose_columns = config.compiler.mapper == "search" && config.compiler.choose_columns;
  std::vector<Tile> tiles;
  for (size_t group = 0; group < weights.groups; group += together) {
    const size_t groups = std::min(together, weights.groups - group);
    const Indices rows = consecutive(group * weights.group_rows, groups * weights.group_rows);
    Indices cols = consecutive(group * weights.group_cols(), groups * weights.group_cols());
    if (choose_columns) move_light_columns_last(weights, width, cols);
    for (const Indices& tile_rows : cut_rows ? cut_rows(rows) : cut(rows, height)) {
      for (const Indices& tile_cols : cut(cols, width)) tiles.push_back({tile_rows, tile_cols});
    }
  }
  return tiles;
}

bool is_run(const std::vector<uint32_t>& indices) {
  return std::ranges::adjacent_find(indices, [](uint32_t a, uint32_t b) { return b != a + 1; }) ==
         indices.end();
}

std::vector<int8_t> weights_of(const Tile& tile, const WeightMatrix& weights) {
  std::vector<int8_t> values(tile.rows.size() * tile.cols.size());
  int8_t* value = values.data();
  for (const size_t row : tile.rows) {
    const int8_t* stored = &weights.values[row % weights.group_rows * weights.cols];
    const size_t block_cols = weights.group_cols();
    const size_t block_start = row / weights.group_rows * block_cols;
    for (const size_t col : tile.cols) {
      *value++ = col - block_start < block_cols ? stored[col] : int8_t{0};
    }
  }
  return values;
}

}  // namespace bitfold
