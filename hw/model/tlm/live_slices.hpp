#pragma once

#include <array>
#include <span>
#include <vector>

#include "hw/model/tlm/group_totals.hpp"
#include "hw/model/tlm/kernels.hpp"
#include "hw/spec/input_slices.hpp"

namespace bitfold::model {

/// A number for each vector of a block, and zero beyond the last vector.
template <class T>
using PerVector = std::array<T, kBlockVectors>;

/// The slices in which a group is activated.
struct alignas(32) LiveGroup {
  PerVector<uint8_t> slices;
  PerVector<uint8_t> count;
  uint32_t activations;  ///< The sum of `count`.
  uint32_t vectors;      ///< Those with any slice.
  uint32_t signs;        ///< Those with the slice that is subtracted.
};

/// Which activations take place for a block of vectors: all, unless the job skips zeros.
class LiveSlices {
 public:
  /// `inputs` holds `vectors` vectors, kBlockVectors at most. It is read only to skip zeros.
  void load(const Architecture& arch, const Job& job, std::span<const uint8_t> inputs,
            size_t vectors);

  /// The slices of any row.
  const PerVector<uint8_t>& of_vectors() const { return of_vectors_; }

  /// Fills one entry for each group.
  void find(const PlaneTotals& plane, std::vector<LiveGroup>& live) const;

 private:
  AlignedVector<PerVector<uint8_t>> by_row_;
  PerVector<uint8_t> of_vectors_{};
  uint8_t sign_slice_ = 0;
};

/// How often a group finds the multiplexer at its first lane already, if each vector starts anew.
uint32_t count_lane_stays(const PlaneTotals& plane, std::span<const LiveGroup> live,
                          bool inner_loop);

/// For each vector, the cycles of a direct CU beyond one for each group and pass. `slice_cycles`
/// has those of one slice of each group.
PerVector<uint64_t> further_cycles(std::span<const uint64_t> slice_cycles,
                                   std::span<const LiveGroup> live, bool inner_loop);

}  // namespace bitfold::model
