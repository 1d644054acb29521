#pragma once

#include <array>
#include <span>
#include <vector>

#include "hw/model/tlm/group_totals.hpp"
#include "hw/model/tlm/kernels.hpp"
#include "hw/spec/input_slices.hpp"

namespace bitfold::model {

/// A number for each vector of a block, and zero beyond the last vector.
struct alignas(64) PerVector : std::array<uint16_t, kBlockVectors> {};

/// The slices in which a group is activated.
struct LiveGroup {
  PerVector slices;
  PerVector count;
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
  const PerVector& of_vectors() const { return of_vectors_; }

  /// Fills one entry for each group.
  void find(const PlaneTotals& plane, std::vector<LiveGroup>& live) const;

 private:
  std::vector<PerVector> by_row_;
  PerVector of_vectors_{};
  uint16_t sign_slice_ = 0;
};

/// How often the multiplexer moves to the first lane of a group, if each vector starts anew and
/// walks the groups once for each mask of slices in `passes`.
uint32_t count_lane_entries(const PlaneTotals& plane, std::span<const LiveGroup> live,
                            std::span<const uint16_t> passes);

}  // namespace bitfold::model
