#include "hw/model/cycle/weight_crossbar.hpp"

#include "common/arithmetic.hpp"

namespace bitfold::model {

void WeightCrossbar::advance(const Wordlines& input, Bitlines& next) {
  const Step& step = input.step;
  next.values.assign(step.convert ? step.columns : 0, 0);
  if (!step.convert) return;
  ++counters_.ou_activations;
  if (!devices_.digital() || arch_.cell_bits > 1 || arch_.dac_bits > 1 ||
      input.values.size() > UINT8_MAX) {
    add_currents(currents_of(step, static_cast<int>(input.values.size())), input.values,
                 next.values);
  } else {
    count_ones(crossbar_cell_address(arch_, {step.band, step.lane}, 0, 0), input.values,
               next.values);
  }
}

const SlotCurrents& WeightCrossbar::currents_of(const Step& step, int rows) {
  if (std::exchange(version_, cells_.version()) != cells_.version()) slots_.clear();
  SlotCurrents& currents = slots_[{step.band, step.lane}];
  if (currents.rows != rows || currents.columns != step.columns) {
    currents = {rows, step.columns};
    devices_.read_slot(cu_, {step.band, step.lane}, cells_, currents);
  }
  return currents;
}

void WeightCrossbar::add_currents(const SlotCurrents& currents, std::span<const uint8_t> wordlines,
                                  std::span<Current> bitlines) {
  for (size_t row = 0; row < wordlines.size(); ++row) {
    for (size_t column = 0; column < bitlines.size(); ++column)
      bitlines[column] += wordlines[row] * currents.net[row * bitlines.size() + column];
    if (devices_.measures_current()) cell_current_ += wordlines[row] * currents.drawn[row];
  }
}

// The same for ideal one-bit cells and DACs, eight columns at a time in the bytes of a word.
void WeightCrossbar::count_ones(uint64_t first, std::span<const uint8_t> wordlines,
                                std::span<Current> bitlines) const {
  constexpr uint64_t kEachByte = 0x0101'0101'0101'0101;
  for (size_t column = 0; column < bitlines.size(); column += 8) {
    uint64_t counts = 0;
    for (size_t row = 0; row < wordlines.size(); ++row) {
      const uint64_t cells =
          cells_.bits(first + row * arch_.crossbar_cols + column, 8) * wordlines[row];
      const uint64_t own_bit = cells * kEachByte & 0x8040'2010'0804'0201;
      counts += (own_bit + 0x7F * kEachByte) >> 7 & kEachByte;
    }
    for (size_t i = column; i < std::min(column + 8, bitlines.size()); ++i, counts >>= 8) {
      bitlines[i] = static_cast<Current>(counts & 0xFF) * kStep;
    }
  }
}

std::vector<Probe> WeightCrossbar::probes() const {
  std::vector<Probe> list{step_probe("valid", 1, out, &Step::convert),
                          step_probe("slot", bits_for(arch_.slots()), out, &Step::slot)};
  // Analog errors can exceed the ideal range.
  const int width = bits_for(arch_.full_scale()) + (devices_.analog() ? 3 : 0);
  add_value_probes(list, "sum", arch_.ou_width, width, out,
                   [](Current current) { return std::max(current, 0) / kStep; });
  return list;
}

}  // namespace bitfold::model
