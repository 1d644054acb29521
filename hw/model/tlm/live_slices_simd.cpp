#include "hw/model/tlm/live_slices.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hw/model/tlm/live_slices_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitfold::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Vectors = hn::CappedTag<uint16_t, kBlockVectors>;

void find_live(const PlaneTotals& plane, const PerVector* by_row, uint16_t sign_slice,
               LiveGroup* live) {
  const Vectors d;
  for (const GroupTotals& group : plane.groups) {
    const std::span rows(&plane.rows[group.first_row], group.rows);
    auto activations = hn::Zero(d);
    size_t idle = 0;
    size_t signless = 0;
    for (size_t v = 0; v < kBlockVectors; v += hn::Lanes(d)) {
      auto slices = hn::Zero(d);
      for (const uint16_t row : rows) slices = hn::Or(slices, hn::Load(d, &by_row[row][v]));
      const auto count = hn::PopulationCount(slices);
      hn::Store(slices, d, &live->slices[v]);
      hn::Store(count, d, &live->count[v]);
      activations = hn::Add(activations, count);
      idle += hn::CountTrue(d, hn::Eq(slices, hn::Zero(d)));
      signless += hn::CountTrue(d, hn::Eq(hn::And(slices, hn::Set(d, sign_slice)), hn::Zero(d)));
    }
    live->activations = hn::GetLane(hn::SumOfLanes(d, activations));
    live->vectors = kBlockVectors - idle;
    live->signs = kBlockVectors - signless;
    ++live;
  }
}

uint32_t lane_entries(const PlaneTotals& plane, const LiveGroup* live,
                      std::span<const uint16_t> passes) {
  const Vectors d;
  size_t entries = 0;
  for (size_t v = 0; v < kBlockVectors; v += hn::Lanes(d)) {
    auto selected = hn::Set(d, UINT16_MAX);
    for (const uint16_t pass : passes) {
      for (size_t g = 0; g < plane.groups.size(); ++g) {
        const GroupTotals& group = plane.groups[g];
        const auto active =
            hn::Ne(hn::And(hn::Load(d, &live[g].slices[v]), hn::Set(d, pass)), hn::Zero(d));
        entries +=
            hn::CountTrue(d, hn::And(active, hn::Ne(selected, hn::Set(d, group.first_lane))));
        selected = hn::IfThenElse(active, hn::Set(d, group.last_lane), selected);
      }
    }
  }
  return entries;
}

}  // namespace bitfold::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitfold::model {

HWY_EXPORT(find_live);
HWY_EXPORT(lane_entries);

void LiveSlices::load(const Architecture& arch, const Job& job, std::span<const uint8_t> inputs,
                      size_t vectors) {
  const InputSlices cut(arch, job.signed_inputs);
  const size_t rows = job.segment.rows;
  sign_slice_ = job.signed_inputs ? 1U << (arch.input_bits - 1) : 0;
  of_vectors_ = {};
  if (!job.skip_zeros) std::fill_n(of_vectors_.begin(), vectors, cut.all());
  by_row_.assign(rows + 1, of_vectors_);  // The last is for indices outside the segment.
  if (!job.skip_zeros) return;
  std::array<uint8_t, 256> slices_of{};
  for (size_t input = 0; input < slices_of.size(); ++input) slices_of[input] = cut.nonzero(input);
  for (size_t v = 0; v < vectors; ++v) {
    uint16_t any = 0;
    for (size_t row = 0; row < rows; ++row)
      any |= by_row_[row][v] = slices_of[inputs[v * rows + row]];
    of_vectors_[v] = any;
  }
}

void LiveSlices::find(const PlaneTotals& plane, std::vector<LiveGroup>& live) const {
  if (live.size() < plane.groups.size()) live.resize(plane.groups.size());
  HWY_DYNAMIC_DISPATCH(find_live)(plane, by_row_.data(), sign_slice_, live.data());
}

uint32_t count_lane_entries(const PlaneTotals& plane, std::span<const LiveGroup> live,
                            std::span<const uint16_t> passes) {
  return HWY_DYNAMIC_DISPATCH(lane_entries)(plane, live.data(), passes);
}

}  // namespace bitfold::model
#endif
