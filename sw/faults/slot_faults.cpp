#include "sw/faults/slot_faults.hpp"

namespace bitfold {

std::vector<SlotFaults> faults_by_slot(const CrossbarFaults& faults, const Architecture& arch) {
  std::vector<SlotFaults> slots(arch.slots());
  const auto add = [&](int word_line, int lane, int column, bool on) {
    const int band = word_line / arch.ou_height;
    if (band >= arch.bands() || lane >= arch.lanes()) return;
    const int slot = arch.direction == Direction::kHorizontal ? band * arch.lanes() + lane
                                                              : lane * arch.bands() + band;
    slots[slot].push_back({word_line % arch.ou_height, column, on ? arch.max_cell() : 0});
  };
  for (const StuckCell& stuck : faults.weights) {
    const int cell = static_cast<int>(stuck.address) / arch.cell_bits;
    const int bit_line = cell % arch.crossbar_cols;
    add(cell / arch.crossbar_cols, bit_line / arch.ou_width, bit_line % arch.ou_width, stuck.on);
  }
  for (const StuckCell& stuck : faults.references) {
    const auto cell = static_cast<int>(stuck.address);
    if (stuck.on) add(cell / arch.lanes(), cell % arch.lanes(), SlotFault::kReferenceColumn, true);
  }
  return slots;
}

}  // namespace bitfold
