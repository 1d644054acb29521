#include "sw/map/objective/row_activity.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "hw/spec/input_slices.hpp"
#include "sw/map/objective/slice_counts.hpp"

namespace bitfold {

RowActivity::RowActivity(std::span<const uint32_t> rows, size_t layer_rows,
                         const InputVectors& typical, const Architecture& arch)
    : rows_(static_cast<int>(rows.size())),
      vectors_(arch.skip_zeros ? std::min(typical.count, kTypicalVectors) : 0),
      stride_(padded_to_vectors(static_cast<int>(vectors_))),
      masks_(rows.size() * stride_) {
  const InputSlices slices(arch, typical.is_signed);
  slices_ = std::popcount(slices.all());
  std::array<uint8_t, 256> nonzero{};
  for (uint32_t input = 0; input < nonzero.size(); ++input) nonzero[input] = slices.nonzero(input);
  for (size_t v = 0; v < vectors_; ++v) {
    const uint8_t* vector = &typical.values[v * typical.count / vectors_ * layer_rows];
    for (size_t i = 0; i < rows.size(); ++i) masks_[i * stride_ + v] = nonzero[vector[rows[i]]];
  }
}

SliceShares RowActivity::shares(std::span<const uint16_t> group) const {
  SliceShares shares;
  if (!varies()) {
    shares.of_vectors[slices_] = 1;
    shares.mean = slices_;
    return shares;
  }
  const std::array<uint32_t, 8> above = count_above(masks_.data(), stride_, group);
  const double each = 1 / static_cast<double>(vectors_);
  auto at_least = static_cast<uint32_t>(vectors_);
  uint32_t slices = 0;
  for (int n = 0; n < kMaxSlices; ++n) {
    shares.of_vectors[n] = each * (std::exchange(at_least, above[n]) - above[n]);
    slices += above[n];
  }
  shares.of_vectors[kMaxSlices] = each * at_least;
  shares.mean = each * slices;
  return shares;
}

RowList RowActivity::chain() const {
  RowList order = first_indices(rows_);
  if (!varies() || order.empty()) return order;
  // From the quietest row on, the next is the nearest to those before it, the latest counting most.
  std::vector<uint32_t> distances(rows_);
  const AlignedVector<uint8_t> silence(stride_);
  const uint8_t* last = silence.data();
  for (auto next = order.begin(); next != order.end(); ++next) {
    for (const uint16_t row : std::span(next, order.end())) {
      distances[row] =
          distances[row] / 2 + count_differing_bits(last, &masks_[row * stride_], stride_);
    }
    std::iter_swap(next, std::ranges::min_element(next, order.end(), {},
                                                  [&](uint16_t row) { return distances[row]; }));
    last = &masks_[*next * stride_];
  }
  return order;
}

}  // namespace bitfold
