#pragma once

#include <array>
#include <span>

#include "bitfold/compiler/image.hpp"

namespace bitfold {

/// What is still free in one PE.
class PeRoom {
 public:
  explicit PeRoom(const Architecture& arch);

  /// False, and nothing taken, if the segment does not fit.
  bool take(const SegmentImage& segment);

 private:
  struct CuRoom {
    uint64_t slots;
    uint64_t row_bytes;
    uint64_t output_bytes;
  };

  int entries_;
  std::array<CuRoom, kMaxCus> cus_;
};

/// The OUs of the plane that has most.
uint32_t fullest_plane(const SegmentImage& segment);

/// That hold the image without any copies.
uint32_t fewest_pes(Image& image);

/// `chip.pe_budget`, or else `fewest`. Throws an InputError if the budget is below that.
uint32_t pes_to_use(const Image& image, uint32_t fewest);

/// Sets every segment's PEs, and their number. `vectors` is how many each layer multiplies at a
/// time, which decides what is worth copying under `chip.pe_budget`.
void place_segments(Image& image, std::span<const uint64_t> vectors);

/// Of each cluster of a mesh.
uint64_t cluster_sram_bytes(const Image& image);

/// Throws an InputError that names the PEs or the SRAM needed.
void require_chip_holds(const Image& image);

}  // namespace bitfold
