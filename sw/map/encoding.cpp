#include "sw/map/encoding.hpp"

#include <algorithm>
#include <bit>

#include "sw/map/tile.hpp"

namespace bitfold {
namespace {

uint8_t every_cu(const Architecture& arch) {
  return static_cast<uint8_t>((1 << arch.cus()) - 1);
}

int sign_bit_value(const Architecture& arch) {
  return 1 << (arch.weight_bits - 1);
}

}  // namespace

bool SegmentCode::uses_plane(int plane, const Architecture& arch) const {
  const int bits = arch.max_cell() << (plane * arch.cell_bits);
  return paired || std::ranges::any_of(cells, [&](int code) { return (code & bits) != 0; });
}

WeightCode masked_code(uint8_t sign_mask, const Architecture& arch) {
  int subtracted = 0;
  for (int plane = 0; plane < arch.cus(); ++plane) {
    if (sign_mask >> plane & 1) subtracted |= arch.max_cell() << (plane * arch.cell_bits);
  }
  const int largest = (1 << (arch.cus() * arch.cell_bits)) - 1 - subtracted;
  const int half = sign_bit_value(arch);
  // The range is at least 2 * half long and includes 0, so outliers lie on one side only.
  const bool outliers_negative = subtracted < half;
  WeightCode code = {{sign_mask}, {outliers_negative ? every_cu(arch) : uint8_t{0}}};
  for (int weight = -half; weight < half; ++weight) {
    const auto byte = static_cast<uint8_t>(weight);
    int kept = weight;
    if (weight < -subtracted || weight > largest) {
      kept += outliers_negative ? half : -half;
      code[1].cells[byte] = static_cast<uint16_t>(half);
    }
    code[0].cells[byte] = static_cast<uint16_t>((kept + subtracted) ^ subtracted);
  }
  if (!outliers_negative && largest >= half - 1) code.pop_back();
  return code;
}

WeightCode twos_complement_code(const Architecture& arch) {
  const bool sign_bit_alone = (arch.weight_bits - 1) % arch.cell_bits == 0;
  return masked_code(sign_bit_alone ? static_cast<uint8_t>(1 << (arch.cus() - 1)) : 0, arch);
}

WeightCode split_code(const Architecture& arch) {
  WeightCode code = {{.paired = true}, {.sign_mask = every_cu(arch), .paired = true}};
  for (int weight = -sign_bit_value(arch); weight < sign_bit_value(arch); ++weight) {
    code[weight < 0].cells[static_cast<uint8_t>(weight)] = static_cast<uint16_t>(std::abs(weight));
  }
  return code;
}

WeightCode signed_digit_code(const Architecture& arch) {
  WeightCode code = split_code(arch);
  const unsigned half = sign_bit_value(arch);
  for (unsigned magnitude = 1; magnitude <= half; ++magnitude) {
    const auto ones = [&](unsigned back) {
      return std::popcount(magnitude + back) + std::popcount(back);
    };
    unsigned best = 0;
    for (unsigned back = 1; back < magnitude && magnitude + back < 2 * half; ++back)
      best = ones(back) < ones(best) ? back : best;
    for (const bool negative : {false, true}) {
      if (!negative && magnitude == half) continue;
      const auto byte = static_cast<uint8_t>(negative ? -magnitude : magnitude);
      code[negative].cells[byte] = static_cast<uint16_t>(magnitude + best);
      code[!negative].cells[byte] = static_cast<uint16_t>(best);
    }
  }
  return code;
}

WeightCode offset_code(const Architecture& arch) {
  const int half = sign_bit_value(arch);
  SegmentCode code{.offset = static_cast<uint32_t>(half)};
  for (int weight = -half; weight < half; ++weight)
    code.cells[static_cast<uint8_t>(weight)] = static_cast<uint16_t>(weight + half);
  return {code};
}

WeightCode fixed_code(Encoding encoding, const Architecture& arch) {
  if (encoding == Encoding::kSplit) return split_code(arch);
  return encoding == Encoding::kOffset ? offset_code(arch) : twos_complement_code(arch);
}

TileWeights tile_weights(const Tile& tile, const WeightMatrix& weights) {
  return {static_cast<int>(tile.rows.size()), static_cast<int>(tile.cols.size()),
          weights_of(tile, weights)};
}

Plane plane_of(const TileWeights& weights, const SegmentCode& code, int plane,
               const Architecture& arch) {
  Plane result{weights.rows, weights.cols, std::vector<uint8_t>(weights.values.size())};
  const int shift = plane * arch.cell_bits;
  const int max_cell = arch.max_cell();
  std::ranges::transform(weights.values, result.cells.begin(), [&](int8_t weight) {
    return static_cast<uint8_t>(code.cells[static_cast<uint8_t>(weight)] >> shift & max_cell);
  });
  return result;
}

}  // namespace bitfold
