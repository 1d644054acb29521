#pragma once

#include "bitfold/compiler/image.hpp"
#include "sw/schedule/profile.hpp"

namespace bitfold {

/// Prepares a mapped image for a mesh: it copies and places the segments, and sets `schedule`.
/// Throws an InputError that says what the chip is short of, and by how much.
void schedule_mesh(Image& image, const Profile& profile);

}  // namespace bitfold
