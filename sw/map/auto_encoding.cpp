#include "sw/map/auto_encoding.hpp"

#include <algorithm>
#include <map>

#include "sw/map/packing.hpp"

namespace bitfold {
namespace {

/// Sign masks that are counted on the real planes, after all have been estimated.
constexpr size_t kShortlistedMasks = 3;

struct WeightCount {
  uint8_t byte;
  int count;
};

std::vector<WeightCount> histogram_of(const TileWeights& weights) {
  std::vector<WeightCount> histogram(256);
  for (int byte = 0; byte < 256; ++byte) histogram[byte].byte = static_cast<uint8_t>(byte);
  for (const int8_t weight : weights.values) ++histogram[static_cast<uint8_t>(weight)].count;
  std::erase_if(histogram, [](const WeightCount& entry) { return entry.count == 0; });
  return histogram;
}

int live_cells(const std::vector<WeightCount>& histogram, const SegmentCode& code, int plane,
               const Architecture& arch) {
  const int bits = arch.max_cell() << (plane * arch.cell_bits);
  int live = 0;
  for (const WeightCount& entry : histogram) {
    live += entry.count * ((code.cells[entry.byte] & bits) != 0);
  }
  return live;
}

/// The share of non-zero OU columns, summed over the planes, if live cells fell at random.
double estimate(const WeightCode& code, const std::vector<WeightCount>& histogram, size_t cells,
                const Architecture& arch) {
  double sum = 0;
  for (const SegmentCode& segment : code) {
    for (int plane = 0; plane < arch.cus(); ++plane) {
      const int live = live_cells(histogram, segment, plane, arch);
      const double zero_cell = 1 - live / static_cast<double>(cells);
      double zero_column = 1;
      for (int row = 0; row < arch.ou_height; ++row) zero_column *= zero_cell;
      sum += 1 - zero_column;
    }
  }
  return sum;
}

/// With the rows left in order. A segment counts as one OU, for its inputs and its table entry.
Footprint count_in_order(const WeightCode& code, const TileWeights& weights,
                         const std::vector<WeightCount>& histogram, const Architecture& arch) {
  Footprint total;
  for (const SegmentCode& segment : code) {
    const int before = total.ous;
    for (int index = 0; index < arch.cus(); ++index) {
      if (live_cells(histogram, segment, index, arch) == 0) continue;
      const Plane plane = plane_of(weights, segment, index, arch);
      total += footprint_of(plane, in_groups_of(arch.ou_height, live_rows(plane)), arch);
    }
    if (total.ous > before) ++total.ous;
  }
  return total;
}

}  // namespace

std::vector<WeightCode> shortlisted_codes(const TileWeights& weights, const Architecture& arch) {
  const std::vector<WeightCount> histogram = histogram_of(weights);
  // Masks with equal estimates nearly always give equal planes, so the first stands for all.
  std::map<double, uint8_t> masks;
  for (int mask = 0; mask < 1 << arch.cus(); ++mask) {
    const WeightCode code = masked_code(static_cast<uint8_t>(mask), arch);
    masks.emplace(estimate(code, histogram, weights.values.size(), arch), mask);
    if (masks.size() > kShortlistedMasks) masks.erase(std::prev(masks.end()));
  }
  std::vector<WeightCode> codes = {twos_complement_code(arch), split_code(arch)};
  for (const auto& entry : masks) codes.push_back(masked_code(entry.second, arch));
  return codes;
}

WeightCode cheapest_code(const TileWeights& weights, const Architecture& arch) {
  const std::vector<WeightCount> histogram = histogram_of(weights);
  const std::vector<WeightCode> codes = shortlisted_codes(weights, arch);
  std::vector<Footprint> counts(codes.size());
  std::ranges::transform(codes, counts.begin(), [&](const WeightCode& code) {
    return count_in_order(code, weights, histogram, arch);
  });
  return codes[std::min_element(counts.begin(), counts.end()) - counts.begin()];
}

WeightCode code_for_fewest_ous(const TileWeights& weights, const Mapper& mapper,
                               const Config& config) {
  const Encoding encoding = config.compiler.encoding;
  if (encoding != Encoding::kAuto || mapper.saving == Saving::kNothing)
    return fixed_code(encoding, config.arch);
  Architecture as_used = config.arch;
  if (mapper.saving != Saving::kEqualColumns) as_used.fanout = 1;
  return cheapest_code(weights, as_used);
}

}  // namespace bitfold
