#pragma once

#include <span>

namespace bitfold::model {

/// A block of conducting cells in a crossbar. Its word lines are driven from before column 0, and
/// its bit lines are held at 0 V from before row 0. Each wire has one segment before each cell.
struct WireNetwork {
  int rows = 0;
  int columns = 0;
  int first_row = 0;
  int first_column = 0;
  double segment_resistance = 0;  ///< In the inverse of the conductances' unit.
};

/// Replaces the cells' conductances, row by row, with those that the ends of the wires see: the
/// current out of a bit line for a unit voltage on one word line, with the others at 0 V. The
/// network is linear, so these give the exact currents for any inputs.
void add_wire_resistance(const WireNetwork& network, std::span<double> conductances);

}  // namespace bitfold::model
