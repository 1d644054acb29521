#pragma once

#include "bitfold/spec/architecture.hpp"
#include "bitfold/spec/devices.hpp"

/// What follows from the `devices` keys for a cell.
namespace bitfold {

/// Currents and conductances are counted in 1/1024 of a step.
inline constexpr int kCurrentFractionBits = 10;

/// Where a debugger's read finds LayerActivity::cell_current among a PE's registers, in 8 bytes.
/// It is a measurement of the model, and no register of the hardware.
inline constexpr uint32_t kCellCurrentOffset = 0xF8;

/// Of one crossbar: a column for each lane.
inline uint64_t reference_cells(const Architecture& arch, const Devices& devices) {
  return devices.compensate ? uint64_t{1} * arch.crossbar_rows * arch.lanes() : 0;
}

/// What a cell at level 0 conducts.
double off_steps(const Architecture& arch, const Devices& devices);

/// The conductance between two levels.
double step_us(const Architecture& arch, const Devices& devices);

/// The normal distribution of a cell around its target at `devices.age_s`, in microsiemens.
struct CellError {
  double mean_us = 0;
  double deviation_us = 0;
};

CellError cell_error(const Devices& devices, double target_us);

}  // namespace bitfold
