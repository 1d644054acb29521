#include "tests/sw/map/map_support.hpp"

#include <algorithm>

#include "common/random.hpp"
#include "hw/spec/plane_coding.hpp"
#include "sw/map/objective/tiling.hpp"

namespace bitfold::test {
namespace {

/// Adds the OUs to `sums`, which has `cols` columns.
std::string add_up(const std::vector<Ou>& ous, int cols, const Architecture& arch,
                   std::vector<int>& sums) {
  if (std::ssize(ous) > arch.slots()) return "more OUs than slots";
  encode_plane(ous, arch);  // Throws for what the hardware cannot hold.
  for (const Ou& ou : ous) {
    std::vector<bool> fed(cols);
    for (const StoredColumn& column : ou.columns) {
      for (const int output : column.outputs) {
        if (fed.at(output)) return "an OU feeds one output twice";
        fed[output] = true;
        for (size_t i = 0; i < ou.rows.size(); ++i) {
          sums.at(ou.rows[i] * cols + output) += column.cells[i];
        }
      }
    }
  }
  return "";
}

std::string add_up(const Segment& segment, const Tile& tile, const Architecture& arch, size_t cols,
                   std::vector<int>& matrix) {
  if (std::ssize(segment.planes) != arch.cus()) return "not one plane for each CU";
  if (segment.offset == 0 && std::ranges::all_of(segment.planes, &std::vector<Ou>::empty))
    return "an empty segment";
  for (const size_t row : tile.rows) {
    for (const size_t col : tile.cols) matrix[row * cols + col] -= static_cast<int>(segment.offset);
  }
  for (int plane = 0; plane < arch.cus(); ++plane) {
    if (segment.planes[plane].empty()) continue;
    std::vector<int> sums(tile.rows.size() * tile.cols.size());
    std::string fault = add_up(segment.planes[plane], tile.cols.size(), arch, sums);
    if (!fault.empty()) return fault;
    const int scale = (segment.sign_mask >> plane & 1 ? -1 : 1) * (1 << plane * arch.cell_bits);
    const int* sum = sums.data();
    for (const size_t row : tile.rows) {
      for (const size_t col : tile.cols) matrix[row * cols + col] += scale * *sum++;
    }
  }
  return "";
}

}  // namespace

WeightMatrix random_weights(size_t rows, size_t cols, int bits, int spread, int zero_percent,
                            uint64_t seed) {
  Random random(seed);
  const int half = 1 << (bits - 1);
  WeightMatrix weights{rows, cols, 1, std::vector<int8_t>(rows * cols)};
  for (int8_t& weight : weights.values) {
    int value = static_cast<int>(random.below(spread + 1));
    value -= static_cast<int>(random.below(spread + 1));
    if (static_cast<int>(random.below(100)) < zero_percent) value = 0;
    weight = static_cast<int8_t>(std::clamp(value, -half, half - 1));
  }
  return weights;
}

Plane random_plane(int rows, int cols, int max_cell, int live_percent, uint64_t seed) {
  Random random(seed);
  Plane plane{rows, cols, std::vector<uint8_t>(rows * cols)};
  for (uint8_t& cell : plane.cells) {
    if (static_cast<int>(random.below(100)) < live_percent) cell = 1 + random.below(max_cell);
  }
  return plane;
}

std::vector<uint8_t> random_inputs(size_t count, int zero_percent, uint64_t seed) {
  Random random(seed);
  std::vector<uint8_t> inputs(count);
  for (uint8_t& input : inputs) {
    if (static_cast<int>(random.below(100)) >= zero_percent) input = random.below(256);
  }
  return inputs;
}

std::string fault_in(const std::vector<Ou>& ous, const Plane& plane, const Architecture& arch) {
  std::vector<int> sums(plane.cells.size());
  std::string fault = add_up(ous, plane.cols, arch, sums);
  if (fault.empty() && !std::ranges::equal(sums, plane.cells)) return "the sum differs";
  return fault;
}

std::string fault_in_mapping(const WeightMatrix& weights, const Config& config,
                             const InputVectors& typical) {
  std::vector<int> matrix(weights.rows() * weights.cols);
  for (const Tile& tile : choose_tiles(weights, typical, config)) {
    for (const Segment& segment : map_tile(tile, weights, config, typical)) {
      std::string fault = add_up(segment, tile, config.arch, weights.cols, matrix);
      if (!fault.empty()) return fault;
    }
  }
  for (size_t i = 0; i < matrix.size(); ++i) {
    if (matrix[i] != weights.at(i / weights.cols, i % weights.cols)) return "the sum differs";
  }
  return "";
}

MappingSize size_of_mapping(const WeightMatrix& weights, const Config& config) {
  MappingSize size;
  for (const Tile& tile : cut_into_tiles(weights, config)) {
    for (const Segment& segment : map_tile(tile, weights, config)) {
      ++size.segments;
      for (const std::vector<Ou>& ous : segment.planes) {
        const PlaneImage image = encode_plane(ous, config.arch);
        size.ous += static_cast<int>(ous.size());
        size.index_bits += image.index_bits();
        size.absolute_index_bits += image.absolute_index_bits;
      }
    }
  }
  return size;
}

}  // namespace bitfold::test
