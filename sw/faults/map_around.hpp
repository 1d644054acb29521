#pragma once

#include "bitfold/compiler/image.hpp"

namespace bitfold {

/// Whether the configuration asks for `map_around_faults`, and it can do anything.
bool maps_around_faults(const Config& config);

/// Arranges each PE's OUs around that PE's stuck weight cells, those of the seed and those of the
/// fault map. On sound cells the image would still be exact. Segments stay on their PEs, and a CU
/// gains 5% of its OUs at most. The result does not depend on `threads`.
void map_around_faults(Image& image, int threads);

}  // namespace bitfold
