#pragma once

#include <bit>
#include <cstdint>

namespace bitfold {

template <class T, class U>
constexpr T ceil_div(T value, U divisor) {
  return (value + static_cast<T>(divisor) - 1) / static_cast<T>(divisor);
}

/// The width of a field that holds 0 to `largest`.
constexpr int bits_for(uint64_t largest) {
  return static_cast<int>(std::bit_width(largest));
}

}  // namespace bitfold
