#pragma once

#include <cstdint>

namespace bitfold {

/// The TAG of a product's first vector, which seeds its read noise. A layer may run several times
/// for one sample, each time with noise of its own.
inline uint32_t product_tag(uint64_t vectors_before, uint32_t earlier_products) {
  // Multiples of 2^32 over the golden ratio stay far apart.
  constexpr uint32_t kStride = 0x9E3779B9;
  return static_cast<uint32_t>(vectors_before) + kStride * earlier_products;
}

}  // namespace bitfold
