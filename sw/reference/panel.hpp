#pragma once

#include <cstddef>
#include <cstdint>

namespace bitfold {

/// A panel is kPanelCols columns of a matrix, padded with zeros. Rows go in pairs: the two
/// weights of column 0, the two of column 1, and so on, as a multiply-add of 16-bit lanes wants.
inline constexpr size_t kPanelCols = 32;
inline constexpr size_t kPanelVectors = 4;

/// `inputs` holds 1 or kPanelVectors vectors of `2 * pairs` values. Writes kPanelCols sums each.
void multiply_panel(const int16_t* inputs, size_t vectors, const int8_t* panel, size_t pairs,
                    int32_t* sums);

}  // namespace bitfold
