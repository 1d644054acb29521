#include <bit>
#include <limits>

#include "hw/model/tlm/live_slices.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hw/model/tlm/live_slices_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitfold::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void find_live(const PlaneTotals& plane, const PerVector<uint8_t>* by_row, uint8_t sign_slice,
               LiveGroup* live) {
  const hn::CappedTag<uint8_t, kBlockVectors> d;
  constexpr uint64_t kEachByte = 0x0101'0101'0101'0101;
  const size_t height = plane.height;
  const uint16_t* const end = plane.rows.data() + plane.rows.size();
  for (const uint16_t* rows = plane.rows.data(); rows != end; rows += height) {
    size_t idle = 0;
    size_t signless = 0;
    for (size_t v = 0; v < kBlockVectors; v += hn::Lanes(d)) {
      auto slices = hn::Zero(d);
      HWY_UNROLL(8)
      for (size_t i = 0; i < height; ++i) slices = hn::Or(slices, hn::Load(d, &by_row[rows[i]][v]));
      hn::Store(slices, d, &live->slices[v]);
      hn::Store(hn::PopulationCount(slices), d, &live->count[v]);
      idle += hn::CountTrue(d, hn::Eq(slices, hn::Zero(d)));
      signless += hn::CountTrue(d, hn::Eq(hn::And(slices, hn::Set(d, sign_slice)), hn::Zero(d)));
    }
    // Each half sums to 128 at most, so the product's top byte holds it.
    const auto words = std::bit_cast<std::array<uint64_t, 4>>(live->count);
    live->activations =
        ((words[0] + words[1]) * kEachByte >> 56) + ((words[2] + words[3]) * kEachByte >> 56);
    live->vectors = kBlockVectors - idle;
    live->signs = kBlockVectors - signless;
    ++live;
  }
}

/// Each lane follows one vector through one pass, and the passes are joined at the end.
template <class Lane, size_t kPasses>
HWY_INLINE uint32_t lane_stays_in(const PlaneTotals& plane, const LiveGroup* live,
                                  std::array<uint8_t, kPasses> passes) {
  const hn::CappedTag<Lane, kBlockVectors> d;
  const auto none = hn::Set(d, std::numeric_limits<Lane>::max());
  const auto idle = [&](size_t group, size_t v, uint8_t pass) HWY_ATTR {
    const auto slices = hn::Load(hn::Rebind<uint8_t, decltype(d)>(), &live[group].slices[v]);
    if constexpr (sizeof(Lane) == 1) {
      return hn::Eq(hn::And(slices, hn::Set(d, pass)), hn::Zero(d));
    } else {
      return hn::Eq(hn::And(hn::PromoteTo(d, slices), hn::Set(d, pass)), hn::Zero(d));
    }
  };
  size_t stays = 0;
  for (size_t v = 0; v < kBlockVectors; v += hn::Lanes(d)) {
    hn::Vec<decltype(d)> selected[kPasses];
    for (auto& lane : selected) lane = none;
    for (size_t g = 0; g < plane.groups.size(); ++g) {
      const auto first = hn::Set(d, plane.groups[g].first_lane);
      const auto last = hn::Set(d, plane.groups[g].last_lane);
      HWY_UNROLL(8)
      for (size_t p = 0; p < kPasses; ++p) {
        const auto skipped = idle(g, v, passes[p]);
        stays += hn::CountTrue(d, hn::AndNot(skipped, hn::Eq(selected[p], first)));
        selected[p] = hn::IfThenElse(skipped, selected[p], last);
      }
    }
    auto before = selected[0];
    for (size_t p = 1; p < kPasses; ++p) {
      auto waiting = hn::Not(hn::Eq(selected[p], none));
      for (size_t g = 0; !hn::AllFalse(d, waiting); ++g) {
        const auto skipped = idle(g, v, passes[p]);
        const auto there = hn::Eq(before, hn::Set(d, plane.groups[g].first_lane));
        stays += hn::CountTrue(d, hn::AndNot(skipped, hn::And(waiting, there)));
        waiting = hn::And(waiting, skipped);
      }
      before = hn::IfThenElse(hn::Eq(selected[p], none), before, selected[p]);
    }
  }
  return stays;
}

uint32_t lane_stays(const PlaneTotals& plane, const LiveGroup* live, bool inner_loop) {
  const auto count = [&](auto passes) HWY_ATTR {
    return plane.lanes < UINT8_MAX ? lane_stays_in<uint8_t>(plane, live, passes)
                                   : lane_stays_in<uint16_t>(plane, live, passes);
  };
  return inner_loop ? count(std::array<uint8_t, 1>{UINT8_MAX})
                    : count(std::array<uint8_t, 8>{1, 2, 4, 8, 16, 32, 64, 128});
}

// A plain loop, which the compiler widens for each instruction set.
PerVector<uint64_t> add_cycles(std::span<const uint64_t> slice_cycles, const LiveGroup* live,
                               bool inner_loop) {
  PerVector<uint64_t> cycles{};
  // Most groups are short enough that 16 bits hold the sum of several.
  constexpr uint64_t kShortCycles = UINT16_MAX / 8;
  const uint8_t most_passes = inner_loop ? 1 : UINT8_MAX;
  for (size_t g = 0; g < slice_cycles.size();) {
    PerVector<uint16_t> sum{};
    for (uint64_t room = kShortCycles; g < slice_cycles.size() && slice_cycles[g] <= room; ++g) {
      room -= slice_cycles[g];
      const auto each = static_cast<uint16_t>(slice_cycles[g]);
      for (size_t v = 0; v < kBlockVectors; ++v)
        sum[v] += each * live[g].count[v] - std::min(live[g].count[v], most_passes);
    }
    for (size_t v = 0; v < kBlockVectors; ++v) cycles[v] += sum[v];
    for (; g < slice_cycles.size() && slice_cycles[g] > kShortCycles; ++g) {
      for (size_t v = 0; v < kBlockVectors; ++v)
        cycles[v] += slice_cycles[g] * live[g].count[v] - std::min(live[g].count[v], most_passes);
    }
  }
  return cycles;
}

}  // namespace bitfold::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitfold::model {

HWY_EXPORT(find_live);
HWY_EXPORT(lane_stays);
HWY_EXPORT(add_cycles);

void LiveSlices::load(const Architecture& arch, const Job& job, std::span<const uint8_t> inputs,
                      size_t vectors) {
  const InputSlices cut(arch, job.signed_inputs);
  const size_t rows = job.segment.rows;
  sign_slice_ = job.signed_inputs ? 1U << (arch.input_bits - 1) : 0;
  of_vectors_ = {};
  if (!job.skip_zeros) std::fill_n(of_vectors_.begin(), vectors, cut.all());
  by_row_.assign(rows + 1, of_vectors_);  // The last is for indices outside the segment.
  if (!job.skip_zeros) return;
  PerVector<uint8_t>* by_row = by_row_.data();
  for (size_t v = 0; v < vectors; ++v) {
    const uint8_t* vector = &inputs[v * rows];
    for (size_t row = 0; row < rows; ++row) by_row[row][v] = vector[row];
  }
  PerVector<uint8_t> any{};
  for (size_t row = 0; row < rows; ++row) {
    PerVector<uint8_t> slices = by_row[row];
    for (uint8_t& input : slices) input = cut.nonzero(input);
    for (size_t v = 0; v < kBlockVectors; ++v) any[v] |= slices[v];
    by_row[row] = slices;
  }
  of_vectors_ = any;
}

void LiveSlices::find(const PlaneTotals& plane, std::vector<LiveGroup>& live) const {
  if (live.size() < plane.groups.size()) live.resize(plane.groups.size());
  HWY_DYNAMIC_DISPATCH(find_live)(plane, by_row_.data(), sign_slice_, live.data());
}

uint32_t count_lane_stays(const PlaneTotals& plane, std::span<const LiveGroup> live,
                          bool inner_loop) {
  return HWY_DYNAMIC_DISPATCH(lane_stays)(plane, live.data(), inner_loop);
}

PerVector<uint64_t> further_cycles(std::span<const uint64_t> slice_cycles,
                                   std::span<const LiveGroup> live, bool inner_loop) {
  return HWY_DYNAMIC_DISPATCH(add_cycles)(slice_cycles, live.data(), inner_loop);
}

}  // namespace bitfold::model
#endif
