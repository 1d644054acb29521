#pragma once

#include <span>

#include "hw/model/pe_state.hpp"
#include "hw/model/tlm/kernels.hpp"

namespace bitfold::model {

/// Stored columns that always read right are a linear map. This is its matrix, added up from the
/// cells and index tables as they were programmed, faults included.
class EquivalentMatrix {
 public:
  /// The matrix while it is added up. It has room for every index that the tables can hold, so
  /// broken ones need no test.
  class Terms {
   public:
    explicit Terms(const Architecture& arch);

    void add(uint32_t row, uint32_t output, uint32_t term) {
      sums_[row * stride_ + output] += term;
    }
    /// Adds every stored column.
    void add_plane(const PeState& state, const Job& job, int cu, const PlaneTables& tables);
    const uint32_t* row(size_t row) const { return &sums_[row * stride_]; }

   private:
    size_t stride_;
    std::vector<uint32_t> sums_;
  };

  EquivalentMatrix() = default;
  EquivalentMatrix(const Terms& terms, const SegmentEntry& segment, int input_bits);

  /// Writes `job.vectors` x cols 32-bit sums.
  void run(const Job& job, std::span<const uint8_t> inputs, std::span<uint8_t> outputs) const;

 private:
  int input_bits_ = 0;
  size_t row_pairs_ = 0;
  size_t padded_cols_ = 0;
  AlignedVector<int16_t> weights_;
  AlignedVector<int16_t> upper_weights_;  // Empty, unless the terms pile up beyond 16 bits.
};

/// What one level of a cell of CU `cu` is worth.
inline int32_t plane_weight(const Architecture& arch, const SegmentEntry& segment, int cu) {
  return ((segment.sign_mask >> cu & 1) != 0 ? -1 : 1) * (1 << (cu * arch.cell_bits));
}

}  // namespace bitfold::model
