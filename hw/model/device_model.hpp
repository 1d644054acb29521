#pragma once

#include <vector>

#include "bitfold/model/pe_setup.hpp"
#include "hw/model/read_noise.hpp"
#include "hw/model/storage.hpp"

namespace bitfold::model {

/// What the cells of one OU conduct, as its ADCs see them.
struct SlotCurrents {
  int rows = 0;
  int columns = 0;
  std::vector<uint8_t> levels;  ///< Row by row, as are the next.
  std::vector<Current> net;     ///< Through the wires, and less the reference column.
  std::vector<int64_t> drawn;   ///< By each row, from all its bit lines and the reference.
};

/// The non-ideal behaviour of one PE. Every value is a function of the seed and of where and when
/// it applies, never of the order in which it is asked for.
class DeviceModel {
 public:
  explicit DeviceModel(const PeSetup& setup);

  bool analog() const { return devices_.analog(); }
  bool measures_current() const { return devices_.read_volts > 0; }
  /// Whether a bit line is just the sum of its stored levels, so that nothing needs `read_slot`.
  bool digital() const { return digital_; }

  /// The cells that the PE's storage must hold fixed.
  std::vector<StuckCell> stuck_cells(int cu, AddressMap::CuRegion part, uint64_t cells) const;

  /// In steps, of the cell at bit `address` of a weight crossbar, which holds `level`.
  double conductance(int cu, uint64_t address, uint32_t level) const;

  /// Fills `currents` for the OU of `currents.rows` x `currents.columns` in `slot`. Only its cells
  /// and those of the reference column beside it conduct.
  void read_slot(int cu, SlotPosition slot, const Storage& cells, SlotCurrents& currents) const;

  Current adc_offset(int cu, int adc) const;
  const ReadNoise& read_noise() const { return read_noise_; }

 private:
  double reference_conductance(int cu, SlotPosition slot, int row) const;

  Architecture arch_;
  Devices devices_;
  uint64_t seed_;
  bool digital_;
  double off_steps_;
  double step_us_;
  uint64_t variation_stream_;
  uint64_t error_stream_;
  std::vector<CellError> errors_;       // By level; empty if there are none.
  std::vector<CrossbarFaults> faults_;  // By CU.
  ReadNoise read_noise_;
};

}  // namespace bitfold::model
