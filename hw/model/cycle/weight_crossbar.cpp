#include "bitfold/hw/model/cycle/weight_crossbar.hpp"

namespace bitfold::model {

void WeightCrossbar::advance(const Wordlines& input, Bitlines& next) {
  const Step& step = input.step;
  next.values.assign(step.convert ? step.columns : 0, 0);
  if (!step.convert) return;
  ++counters_.ou_activations;
  for (int row = 0; row < std::ssize(input.values); ++row) {
    if (input.values[row] == 0) continue;
    add_row(crossbar_cell_address(arch_, {step.band, step.lane}, row, 0), next.values);
  }
}

void WeightCrossbar::add_row(uint64_t address, std::vector<Current>& bitlines) const {
  const int cell_bits = arch_.cell_bits;
  const bool analog = devices_.analog();
  const std::span<const uint8_t> cells = cells_.bytes();
  for (Current& bitline : bitlines) {
    const uint32_t level = read_bits(cells, address, cell_bits);
    bitline +=
        analog ? devices_.conductance(cu_, address, level) : static_cast<Current>(level) * kStep;
    address += cell_bits;
  }
}

std::vector<Probe> WeightCrossbar::probes() const {
  std::vector<Probe> list{step_probe("valid", 1, out, &Step::convert),
                          step_probe("slot", bits_for(arch_.slots()), out, &Step::slot)};
  // Analog errors can exceed the ideal range.
  const int width = bits_for(arch_.ou_height * arch_.max_cell()) + (devices_.analog() ? 3 : 0);
  add_value_probes(list, "sum", arch_.ou_width, width, out,
                   [](Current current) { return current / kStep; });
  return list;
}

}  // namespace bitfold::model
