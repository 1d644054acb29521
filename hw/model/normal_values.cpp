#include "hw/model/normal_values.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace bitfold::model {
namespace {

constexpr int kQuantiles = 1 << 12;
constexpr int kTailQuantiles = 8;  // Where the curve bends too much to interpolate.

}  // namespace

double normal_density(double value) {
  return std::exp(-value * value / 2) / std::sqrt(2 * std::numbers::pi);
}

// Newton's method on the logarithm, which is concave, converges from above.
double upper_quantile(double tail) {
  double x = std::sqrt(-2 * std::log(tail));
  for (int step = 0; step < 6; ++step) {
    const double above = std::erfc(x / std::numbers::sqrt2) / 2;
    x += std::log(above / tail) * above / normal_density(x);
  }
  return x;
}

double normal_from(uint64_t bits) {
  // A table, because a chip draws once for every cell.
  static const auto table = [] {
    std::array<double, kQuantiles + 1> quantiles{};
    for (int i = kTailQuantiles; i <= kQuantiles; ++i) {
      quantiles[i] = upper_quantile(0.5 * i / kQuantiles);
    }
    return quantiles;
  }();
  const double position = (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52 * kQuantiles;
  const int cell = static_cast<int>(position);
  const double magnitude = cell < kTailQuantiles
                               ? upper_quantile(0.5 * position / kQuantiles)
                               : table[cell] + (table[cell + 1] - table[cell]) * (position - cell);
  return magnitude * (1 - 2 * static_cast<int>(bits & 1));
}

}  // namespace bitfold::model
