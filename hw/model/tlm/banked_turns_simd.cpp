#include "hw/model/tlm/banked_turns.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hw/model/tlm/banked_turns_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bitfold::model::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Left to the compiler, it stores half registers, and each whole load after that stalls.
template <class T>
HWY_INLINE PerVector<T> widened(const PerVector<uint8_t>& bytes) {
  PerVector<T> wide;
  if constexpr (sizeof(T) == 2) {
    const hn::CappedTag<T, kBlockVectors> d;
    for (size_t v = 0; v < kBlockVectors; v += hn::Lanes(d))
      hn::StoreU(hn::PromoteTo(d, hn::Load(hn::Rebind<uint8_t, decltype(d)>(), &bytes[v])), d,
                 &wide[v]);
  } else {
    std::ranges::copy(bytes, wide.begin());
  }
  return wide;
}

// Plain loops over the vectors, which the compiler widens for each instruction set.
template <class T>
HWY_INLINE void run_in(const BankedPlane& plane, const LiveGroup* live, FreeRun& run) {
  PerVector<T> entry{};
  PerVector<T> since_entry{};  // Until the turn that is under way ends.
  PerVector<T> next_turn{};    // In which the last OU to enter is activated.
  PerVector<T> routed{};       // That OU's beats.
  PerVector<T> stalls{};
  const size_t groups = plane.totals.groups.size();
  for (size_t g = 0; g < groups; ++g) {
    const GroupTotals& group = plane.totals.groups[g];
    const auto gather = static_cast<T>(plane.gather_cycles[g]);
    const PerVector<T> count = widened<T>(live[g].count);
    for (size_t v = 0; v < kBlockVectors; ++v) {
      entry[v] += std::max(since_entry[v], gather);
      since_entry[v] = 0;
    }
    if (g < FreeRun::kFirstGroups) std::ranges::copy(entry, run.first_entries[g].begin());
    if (g + 2 == groups) std::ranges::copy(entry, run.late_entry.begin());
    for (uint32_t i = 0; i < group.ous; ++i) {
      const OuTurn& ou = plane.ous[group.first_ou + i];
      const auto each = static_cast<T>(ou.activation_cycles);
      const auto beats = static_cast<T>(ou.beats);
      const auto hidden = static_cast<T>(ou.hidden_beats);
      const T enters_anyway = i == 0 ? ~T{0} : 0;  // A skipped group enters once.
      for (size_t v = 0; v < kBlockVectors; ++v) {
        const T active = count[v] != 0 ? ~T{0} : 0;
        const T enters = active | enters_anyway;
        const T turn =
            std::max<T>(std::max<T>(banked::kShortestTurn, routed[v] + 1), count[v] * each);
        // The first activation of a turn comes before its first beat; the others may hide one each.
        stalls[v] += (beats - std::min<T>(std::min(hidden, routed[v]), count[v] - 1)) & active;
        since_entry[v] += next_turn[v] & enters;
        next_turn[v] = (turn & enters) | (next_turn[v] & ~enters);
        routed[v] = beats & active;
      }
    }
  }
  run.stalls = 0;
  for (const T of_vector : stalls) run.stalls += of_vector;
}

void run_turns(const BankedPlane& plane, const LiveGroup* live, FreeRun& run) {
  if (plane.most_cycles <= UINT16_MAX) return run_in<uint16_t>(plane, live, run);
  run_in<uint64_t>(plane, live, run);
}

}  // namespace bitfold::model::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bitfold::model {

HWY_EXPORT(run_turns);

void run_freely(const BankedPlane& plane, std::span<const LiveGroup> live, FreeRun& run) {
  HWY_DYNAMIC_DISPATCH(run_turns)(plane, live.data(), run);
}

}  // namespace bitfold::model
#endif
