#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <boost/align/aligned_allocator.hpp>

/// What the SIMD inner loops of the `tlm` level share.
namespace bitfold::model {

template <class T>
using AlignedVector = std::vector<T, boost::alignment::aligned_allocator<T, 64>>;

/// Array lengths are padded to this, the most 32-bit lanes that the kernels use at once.
inline constexpr size_t kKernelLanes = 16;

/// Input vectors that are worked on side by side.
inline constexpr size_t kBlockVectors = 32;

/// sums[v][c] = sum over r of inputs[v][r] * weights[r / 2][c][r % 2], for `row_pairs` pairs of
/// rows and `padded_cols` columns.
void multiply_row_pairs(const int16_t* inputs, size_t vectors, const int16_t* weights,
                        size_t row_pairs, size_t padded_cols, int32_t* sums);

}  // namespace bitfold::model
