#include <cstring>

#include "hw/model/tlm/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hw/model/tlm/kernels_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitfold::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::CappedTag<int32_t, kKernelLanes>;
using WordVector = hn::Vec<Words>;

#if HWY_TARGET == HWY_SCALAR

// A one-lane vector cannot hold a pair of rows.
void multiply_pairs(const int16_t* inputs, size_t vectors, const int16_t* weights, size_t row_pairs,
                    size_t padded_cols, int32_t* sums) {
  for (size_t v = 0; v < vectors; ++v) {
    for (size_t col = 0; col < padded_cols; ++col) {
      uint32_t sum = 0;
      for (size_t row = 0; row < 2 * row_pairs; ++row) {
        sum +=
            inputs[v * 2 * row_pairs + row] * weights[(row / 2 * padded_cols + col) * 2 + row % 2];
      }
      sums[v * padded_cols + col] = static_cast<int32_t>(sum);
    }
  }
}

#else

/// kVectors input vectors by kColumns registers of columns, all held in registers.
template <size_t kVectors, size_t kColumns>
HWY_INLINE void multiply_block(const int16_t* inputs, const int16_t* weights, size_t row_pairs,
                               size_t padded_cols, int32_t* sums) {
  const Words words;
  const hn::Repartition<int16_t, Words> halves;
  const size_t lanes = hn::Lanes(words);
  WordVector first[kVectors * kColumns];
  WordVector second[kVectors * kColumns];
  HWY_UNROLL(8)
  for (size_t i = 0; i < kVectors * kColumns; ++i) first[i] = second[i] = hn::Zero(words);
  for (size_t pair = 0; pair < row_pairs; ++pair) {
    HWY_UNROLL(4)
    for (size_t v = 0; v < kVectors; ++v) {
      int32_t both = 0;
      std::memcpy(&both, inputs + (v * row_pairs + pair) * 2, sizeof both);
      const auto input = hn::BitCast(halves, hn::Set(words, both));
      HWY_UNROLL(2)
      for (size_t c = 0; c < kColumns; ++c) {
        const auto weight = hn::LoadU(halves, weights + (pair * padded_cols + c * lanes) * 2);
        const size_t i = v * kColumns + c;
        first[i] = hn::ReorderWidenMulAccumulate(words, input, weight, first[i], second[i]);
      }
    }
  }
  HWY_UNROLL(8)
  for (size_t i = 0; i < kVectors * kColumns; ++i) {
    hn::StoreU(hn::RearrangeToOddPlusEven(first[i], second[i]), words,
               sums + i / kColumns * padded_cols + i % kColumns * lanes);
  }
}

template <size_t kVectors>
void multiply_vectors(const int16_t* inputs, const int16_t* weights, size_t row_pairs,
                      size_t padded_cols, int32_t* sums) {
  const size_t lanes = hn::Lanes(Words());
  size_t col = 0;
  for (; col + 2 * lanes <= padded_cols; col += 2 * lanes) {
    multiply_block<kVectors, 2>(inputs, weights + col * 2, row_pairs, padded_cols, sums + col);
  }
  if (col < padded_cols) {
    multiply_block<kVectors, 1>(inputs, weights + col * 2, row_pairs, padded_cols, sums + col);
  }
}

void multiply_pairs(const int16_t* inputs, size_t vectors, const int16_t* weights, size_t row_pairs,
                    size_t padded_cols, int32_t* sums) {
  size_t v = 0;
  for (; v + 4 <= vectors; v += 4) {
    multiply_vectors<4>(inputs + v * row_pairs * 2, weights, row_pairs, padded_cols,
                        sums + v * padded_cols);
  }
  for (; v < vectors; ++v) {
    multiply_vectors<1>(inputs + v * row_pairs * 2, weights, row_pairs, padded_cols,
                        sums + v * padded_cols);
  }
}

#endif

}  // namespace bitfold::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitfold::model {

HWY_EXPORT(multiply_pairs);

void multiply_row_pairs(const int16_t* inputs, size_t vectors, const int16_t* weights,
                        size_t row_pairs, size_t padded_cols, int32_t* sums) {
  HWY_DYNAMIC_DISPATCH(multiply_pairs)(inputs, vectors, weights, row_pairs, padded_cols, sums);
}

}  // namespace bitfold::model
#endif
