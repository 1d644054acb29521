#pragma once

#include "bitfold/spec/architecture.hpp"
#include "common/arithmetic.hpp"

namespace bitfold {

/// The width of a column's result, which is CODE_W of hw/rtl/bf.sv. Undoing a flip can give more
/// than the ADC's top code.
inline int code_bits(const Architecture& arch) {
  return std::max(arch.adc_bits, arch.flip_columns ? bits_for(arch.full_scale()) : 0);
}

}  // namespace bitfold
