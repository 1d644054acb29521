#pragma once

#include <array>
#include <cstdint>

#include "bitfold/spec/architecture.hpp"

namespace bitfold {

/// How inputs are cut for the DACs: `dac.bits` at a time from the lowest bit up. A sign bit is a
/// slice of its own, since it alone is subtracted. A slice is named by its lowest bit, and a set
/// of slices is a mask of those bits.
class InputSlices {
 public:
  InputSlices(const Architecture& arch, bool signed_inputs) : one_bit_each_(arch.dac_bits == 1) {
    for (int bit = 0; bit < arch.input_bits; ++bit) {
      const bool is_sign = signed_inputs && bit == arch.input_bits - 1;
      const int slice = is_sign ? bit : bit - bit % arch.dac_bits;
      bits_[slice] |= 1U << bit;
      all_ |= 1U << slice;
    }
  }

  uint32_t all() const { return all_; }

  /// The slices in which `input` is not zero.
  uint32_t nonzero(uint32_t input) const {
    if (one_bit_each_) return input & all_;
    uint32_t slices = 0;
    for (uint32_t slice = 0; slice < bits_.size(); ++slice) {
      if ((input & bits_[slice]) != 0) slices |= 1U << slice;
    }
    return slices;
  }

  /// What a DAC gets of `input`.
  uint8_t level(uint8_t input, int slice) const {
    return static_cast<uint8_t>((input & bits_[slice]) >> slice);
  }

 private:
  std::array<uint8_t, 8> bits_{};
  uint32_t all_ = 0;
  bool one_bit_each_;
};

}  // namespace bitfold
