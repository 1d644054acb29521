#include "sw/faults/arrange_plane.hpp"

#include <algorithm>
#include <deque>

#include "sw/faults/group_fit.hpp"

namespace bitfold {
namespace {

using OuGroups = std::deque<std::vector<Ou>>;

/// The groups that are tried in each slot. Looking no further keeps most of the mapper's order.
constexpr size_t kCandidateGroups = 16;

OuGroups groups_of(std::vector<Ou> ous) {
  OuGroups groups;
  for (Ou& ou : ous) {
    if (groups.empty() || groups.back().front().rows != ou.rows) groups.emplace_back();
    groups.back().push_back(std::move(ou));
  }
  return groups;
}

/// A group that fits as it is comes first, since its index records stay as short as they are.
std::pair<size_t, GroupFit> best_fit(const OuGroups& groups, std::span<const SlotFaults> slots,
                                     const Architecture& arch) {
  std::vector<GroupFit> fits;
  for (size_t i = 0; i < std::min(groups.size(), kCandidateGroups); ++i) {
    if (fits.emplace_back(groups[i], slots, arch).harm() == 0) return {i, std::move(fits[i])};
  }
  size_t best = 0;
  for (size_t i = 0; i < fits.size() && fits[best].harm() > 0; ++i) {
    fits[i].improve();
    if (fits[i].harm() < fits[best].harm()) best = i;
  }
  return {best, std::move(fits[best])};
}

/// A stuck reference cell can only lower its sum, and the ADC gives nothing below zero.
bool takes_filler(const SlotFaults& faults) {
  return std::ranges::none_of(faults, [](const SlotFault& fault) {
    return fault.row == 0 && fault.column == 0 && fault.level != 0;
  });
}

Ou filler_beside(const Ou& ou) {
  return {{ou.rows.front()}, {{{0}, {ou.columns.front().outputs.front()}}}};
}

}  // namespace

std::vector<Ou> arrange_plane(std::vector<Ou> ous, std::span<const SlotFaults> slots,
                              const Architecture& arch, size_t& spare_slots) {
  OuGroups groups = groups_of(std::move(ous));
  std::vector<Ou> placed;
  while (!groups.empty()) {
    const std::pair<size_t, GroupFit> best = best_fit(groups, slots.subspan(placed.size()), arch);
    const size_t sound = best.second.sound_ous();
    std::vector<Ou> group = best.second.arranged();
    groups.erase(groups.begin() + static_cast<ptrdiff_t>(best.first));
    if (sound < group.size() && spare_slots > 0 && takes_filler(slots[placed.size() + sound])) {
      --spare_slots;
      groups.emplace_front(group.begin() + static_cast<ptrdiff_t>(sound), group.end());
      group.resize(sound);
      group.push_back(filler_beside(groups.front().front()));
    }
    std::ranges::move(group, back_inserter(placed));
  }
  return placed;
}

}  // namespace bitfold
