#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace bitfold {

// Both take rows of `stride` bytes, which are aligned and padded to whole vectors.

/// Element n counts the bytes that have more than n bits set in the union of these rows.
std::array<uint32_t, 8> count_above(const uint8_t* masks, size_t stride,
                                    std::span<const uint16_t> rows);

uint32_t count_differing_bits(const uint8_t* first, const uint8_t* second, size_t stride);

}  // namespace bitfold
