#include "hw/model/device_model.hpp"

#include <algorithm>

#include "hw/model/normal_values.hpp"
#include "hw/model/wire_network.hpp"

namespace bitfold::model {
namespace {

enum Effect : uint64_t { kVariation = 2, kOffset, kNoise, kCellError };

constexpr double kMaxVariationFactor = 3.5;  // Keeps the largest bit line within a Current.
constexpr uint64_t kFirstReferenceAddress = uint64_t{1} << 32;  // Beyond all weight cells.

}  // namespace

DeviceModel::DeviceModel(const PeSetup& setup)
    : arch_(setup.arch),
      devices_(setup.devices),
      seed_(setup.seed),
      digital_(!analog() && !measures_current()),
      off_steps_(off_steps(arch_, devices_)),
      step_us_(step_us(arch_, devices_)),
      variation_stream_(Random::keyed({seed_, kVariation}).next()),
      error_stream_(Random::keyed({seed_, kCellError}).next()),
      read_noise_(devices_.read_noise, Random::keyed({seed_, kNoise}).next()) {
  if (!devices_.errors.empty() || devices_.drifts()) {
    for (int level = 0; level <= arch_.max_cell(); ++level)
      errors_.push_back(cell_error(devices_, (level + off_steps_) * step_us_));
  }
  for (int cu = 0; cu < arch_.cus(); ++cu)
    digital_ &= faults_.emplace_back(arch_, devices_, seed_, setup.faults, cu).references.empty();
}

std::vector<StuckCell> DeviceModel::stuck_cells(int cu, AddressMap::CuRegion part,
                                                uint64_t cells) const {
  if (part == AddressMap::kCells) return faults_[cu].weights;
  return draw_stuck_cells(devices_, seed_, cu, part, cells, 1);
}

double DeviceModel::conductance(int cu, uint64_t address, uint32_t level) const {
  const auto draw = [&](uint64_t stream) {
    return normal_from(Random(stream ^ (address * kMaxCus + cu)).next());
  };
  double steps = level + off_steps_;
  if (devices_.variation > 0 && steps > 0)
    steps *= std::clamp(1 + devices_.variation * draw(variation_stream_), 0.0, kMaxVariationFactor);
  if (errors_.empty()) return steps;
  const CellError& error = errors_[level];
  steps += (error.mean_us + error.deviation_us * draw(error_stream_)) / step_us_;
  return std::clamp(steps, 0.0, kMaxVariationFactor * (arch_.max_cell() + off_steps_));
}

double DeviceModel::reference_conductance(int cu, SlotPosition slot, int row) const {
  const uint32_t address = (slot.band * arch_.ou_height + row) * arch_.lanes() + slot.lane;
  const std::vector<StuckCell>& stuck = faults_[cu].references;
  const auto found = std::ranges::lower_bound(stuck, address, {}, &StuckCell::address);
  const bool on = found != stuck.end() && found->address == address && found->on;
  return conductance(cu, kFirstReferenceAddress + address, on ? arch_.max_cell() : 0);
}

void DeviceModel::read_slot(int cu, SlotPosition slot, const Storage& cells,
                            SlotCurrents& currents) const {
  const int rows = currents.rows;
  const int columns = currents.columns;
  const int references = devices_.compensate ? 1 : 0;  // It is the first bit line of its lane.
  const int lines = references + columns;
  thread_local std::vector<double> steps;
  steps.resize(static_cast<size_t>(rows) * lines);
  currents.levels.resize(static_cast<size_t>(rows) * columns);
  for (int row = 0; row < rows; ++row) {
    if (references > 0) steps[row * lines] = reference_conductance(cu, slot, row);
    uint64_t address = crossbar_cell_address(arch_, slot, row, 0);
    for (int column = 0; column < columns; ++column, address += arch_.cell_bits) {
      const uint32_t level = cells.bits(address, arch_.cell_bits);
      currents.levels[row * columns + column] = level;
      steps[row * lines + references + column] = conductance(cu, address, level);
    }
  }
  if (devices_.wire_ohms > 0) {
    add_wire_resistance(
        {rows, lines, slot.band * arch_.ou_height, slot.lane * (arch_.ou_width + references),
         devices_.wire_ohms * step_us_ * 1e-6},
        steps);
  }
  currents.net.resize(currents.levels.size());
  currents.drawn.resize(rows);
  for (int row = 0; row < rows; ++row) {
    const double reference = references > 0 ? steps[row * lines] : 0;
    int64_t drawn = to_current(reference) * int64_t{lines};
    for (int column = 0; column < columns; ++column) {
      drawn += currents.net[row * columns + column] =
          to_current(steps[row * lines + references + column] - reference);
    }
    currents.drawn[row] = std::max<int64_t>(drawn, 0);
  }
}

Current DeviceModel::adc_offset(int cu, int adc) const {
  if (devices_.adc_offset == 0) return 0;
  const uint64_t place = static_cast<uint64_t>(adc) * kMaxCus + cu;
  return to_current(devices_.adc_offset *
                    normal_from(Random::keyed({seed_, kOffset, place}).next()));
}

}  // namespace bitfold::model
