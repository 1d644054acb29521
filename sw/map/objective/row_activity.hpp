#pragma once

#include <array>
#include <span>

#include "bitfold/compiler/layer.hpp"
#include "sw/map/plane.hpp"
#include "sw/map/search/vectors.hpp"

namespace bitfold {

/// More of a layer's input vectors than this are not looked at.
constexpr size_t kTypicalVectors = 512;

constexpr int kMaxSlices = 8;

/// How many input slices a group of rows has to run.
struct SliceShares {
  std::array<double, kMaxSlices + 1> of_vectors{};  ///< The share that runs 0, 1, 2... slices.
  double mean = 0;

  double live() const { return 1 - of_vectors[0]; }
};

/// Which slices of some rows of a layer are not zero, in typical input vectors. If zeros are not
/// skipped, or there are no vectors, every slice counts.
class RowActivity {
 public:
  /// `rows` are among the `layer_rows` of each vector. All other methods count into `rows`.
  RowActivity(std::span<const uint32_t> rows, size_t layer_rows, const InputVectors& typical,
              const Architecture& arch);

  /// Whether it matters at all which rows share a group.
  bool varies() const { return vectors_ > 0; }

  SliceShares shares(std::span<const uint16_t> group) const;

  /// All rows, in an order in which neighbours tend to be active together.
  RowList chain() const;

 private:
  int rows_;
  int slices_;
  size_t vectors_;
  size_t stride_;
  AlignedVector<uint8_t> masks_;  // For each row, the non-zero slices of each vector.
};

}  // namespace bitfold
