#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The SIMD inner loops of the `tlm` level.
namespace bitfold::model {

/// Array lengths are padded to this, the most 32-bit lanes that the kernels use at once.
inline constexpr size_t kKernelLanes = 16;

/// Input vectors that are worked on side by side.
inline constexpr size_t kBlockVectors = 32;

/// sums[v][c] = sum over r of inputs[v][r] * weights[r / 2][c][r % 2], for `row_pairs` pairs of
/// rows and `padded_cols` columns.
void multiply_row_pairs(const int16_t* inputs, size_t vectors, const int16_t* weights,
                        size_t row_pairs, size_t padded_cols, int32_t* sums);

struct DrivenCell {
  const int32_t* wordline;  ///< All ones where the row is driven, for each activation.
  int32_t conductance;
};

/// One stored column, through many activations at once.
struct ColumnWork {
  size_t activations;
  std::span<const DrivenCell> cells;
  int32_t bias;           ///< Added to every bit-line current.
  const int32_t* noise;   ///< For each activation, or null.
  const int32_t* active;  ///< All ones, or zero where the activation is skipped.
  int32_t max_code;
  int32_t plane_weight;
  std::span<int32_t* const> outputs;  ///< Each gets code * plane_weight added, for each activation.
};

/// Returns the number of clipped conversions.
uint64_t convert_column(const ColumnWork& work);

}  // namespace bitfold::model
