#pragma once

#include "bitfold/sw/emit/image.hpp"
#include "bitfold/sw/runtime/bus.hpp"

namespace bitfold {

/// Programs the PE at `base` with its cells, index tables and segment table, and enables its
/// interrupt. Slots are laid out for the image's `direction`.
void program_pe(Bus& bus, uint64_t base, const Image& image, std::span<const Resident> residents);

}  // namespace bitfold
