#pragma once

#include "bitfold/compiler.hpp"
#include "hw/cost/cost_model.hpp"

namespace bitfold {

/// Whether the best placement depends on keys that an image does not fix, such as the widths of a
/// mesh or the prices of area.
bool placement_follows_hardware(const Config& config);

/// A bus chip without copies that maps as `config` does.
Config least_chip(Config config);

/// Places a compiled program anew for `config`, which must map as its own does. With
/// `chip.area_mm2`, the image's `chip.pe_budget` becomes the largest that fits. `calibration` may
/// be null.
void place_program(Program& program, const Config& config, Samples* calibration);

/// Not even a chip without copies fits `chip.area_mm2`.
class AreaShortage : public InputError {
 public:
  AreaShortage(const std::string& source, double least_mm2, double given_mm2);

  double needed_mm2;
};

/// What the image puts into the PEs, and the memory that the network needs beside them.
ChipContent whole_chip(const Program& program);

}  // namespace bitfold
