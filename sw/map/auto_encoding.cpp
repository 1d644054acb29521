#include "bitfold/sw/map/auto_encoding.hpp"

#include <algorithm>

namespace bitfold {

WeightCode cheapest_code(const TileWeights& weights, const Architecture& arch) {
  std::array<int, 256> histogram{};
  for (const int8_t weight : weights.values) ++histogram[static_cast<uint8_t>(weight)];
  std::vector<WeightCode> codes = {twos_complement_code(arch), split_code(arch)};
  for (int mask = 0; mask < 1 << arch.cus(); ++mask) codes.push_back(masked_code(mask, arch));
  return std::ranges::min(codes, {}, [&](const WeightCode& code) {
    int ones = 0;
    for (const SegmentCode& segment : code) {
      for (int byte = 0; byte < 256; ++byte) {
        ones += histogram[byte] * std::popcount(segment.cells[byte]);
      }
    }
    return ones * (code.size() + 3);
  });
}

}  // namespace bitfold
