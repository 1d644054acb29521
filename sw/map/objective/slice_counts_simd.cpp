#include "sw/map/objective/slice_counts.hpp"
#include "sw/map/search/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sw/map/objective/slice_counts_simd.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitfold::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void tally_union(const uint8_t* masks, size_t stride, std::span<const uint16_t> rows,
                 uint32_t* HWY_RESTRICT above) {
  const hn::CappedTag<uint8_t, kVectorBytes> d;
  for (size_t at = 0; at < stride; at += hn::Lanes(d)) {
    auto present = hn::Zero(d);
    for (const uint16_t row : rows)
      present = hn::Or(present, hn::Load(d, masks + row * stride + at));
    const auto bits = hn::PopulationCount(present);
#pragma GCC unroll 8
    for (uint8_t n = 0; n < 8; ++n) above[n] += hn::CountTrue(d, hn::Gt(bits, hn::Set(d, n)));
  }
}

uint32_t tally_differences(const uint8_t* first, const uint8_t* second, size_t stride) {
  const hn::CappedTag<uint8_t, kVectorBytes> d;
  auto sums = hn::SumsOf8(hn::Zero(d));
  for (size_t at = 0; at < stride; at += hn::Lanes(d)) {
    const auto differing = hn::Xor(hn::Load(d, first + at), hn::Load(d, second + at));
    sums = hn::Add(sums, hn::SumsOf8(hn::PopulationCount(differing)));
  }
  return static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(hn::DFromV<decltype(sums)>(), sums)));
}

}  // namespace bitfold::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitfold {

HWY_EXPORT(tally_union);
HWY_EXPORT(tally_differences);

std::array<uint32_t, 8> count_above(const uint8_t* masks, size_t stride,
                                    std::span<const uint16_t> rows) {
  std::array<uint32_t, 8> above{};
  HWY_DYNAMIC_DISPATCH(tally_union)(masks, stride, rows, above.data());
  return above;
}

uint32_t count_differing_bits(const uint8_t* first, const uint8_t* second, size_t stride) {
  return HWY_DYNAMIC_DISPATCH(tally_differences)(first, second, stride);
}

}  // namespace bitfold
#endif
