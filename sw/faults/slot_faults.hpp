#pragma once

#include <vector>

#include "hw/spec/stuck_cells.hpp"

namespace bitfold {

/// A stuck cell, by its place in its slot.
struct SlotFault {
  static constexpr int kReferenceColumn = -1;

  int row;
  int column;
  int level;
};

using SlotFaults = std::vector<SlotFault>;

/// For each slot, in the order in which OUs fill them. A reference cell that is stuck off is right.
std::vector<SlotFaults> faults_by_slot(const CrossbarFaults& faults, const Architecture& arch);

}  // namespace bitfold
