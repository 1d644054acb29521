#pragma once

#include <span>

#include "hw/spec/ou.hpp"
#include "sw/faults/slot_faults.hpp"

namespace bitfold {

/// The same plane, arranged so that the stuck cells of `slots`, from its first slot on, do little
/// harm. A slot that suits no OU gets a filler of one zero, as long as `spare_slots` last. `slots`
/// must have room for the OUs and those.
std::vector<Ou> arrange_plane(std::vector<Ou> ous, std::span<const SlotFaults> slots,
                              const Architecture& arch, size_t& spare_slots);

}  // namespace bitfold
