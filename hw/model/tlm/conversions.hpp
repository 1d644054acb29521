#pragma once

#include <span>

#include "hw/model/pe_state.hpp"
#include "hw/model/tlm/conversion_kernel.hpp"

namespace bitfold::model {

/// The stored columns of a segment that may be misread, and so are converted one by one.
class Conversions {
 public:
  /// What the ADC of a column does besides reading its cells.
  struct Reading {
    Current offset;
    int32_t weight;  ///< Of one step of its result.
    uint32_t noise_place;
  };

  Conversions(const PeState& state, const Job& job) : state_(state), segment_(job.segment) {}

  /// The columns that follow take these rows, which must last until the next call.
  void begin_group(std::span<const uint16_t> rows);
  void add_column(const Reading& reading, const SlotCurrents& currents, int column,
                  std::span<const uint16_t> outputs);
  void finish();

  /// Adds the columns' results to the job's sums. Returns the number of clipped conversions.
  uint64_t add_to(const Job& job, std::span<const uint8_t> inputs,
                  std::span<uint8_t> outputs) const;

 private:
  /// For up to kBlockVectors vectors from `first` on, which lie in one run of the read noise.
  template <class Lane>
  uint64_t add_block(const Job& job, size_t first, size_t vectors, std::span<const uint8_t> inputs,
                     std::span<uint8_t> outputs) const;

  const PeState& state_;
  SegmentEntry segment_;
  ColumnList list_;
  std::span<const uint16_t> group_rows_;
  bool group_listed_ = false;
  bool has_offsets_ = false;
  int64_t largest_current_ = 0;  // In either direction, without noise.
};

}  // namespace bitfold::model
