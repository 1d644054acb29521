#include "hw/cost/cost_model.hpp"

#include <algorithm>

#include "common/arithmetic.hpp"
#include "hw/spec/cell_figures.hpp"

namespace bitfold {

double total_of(const Breakdown& breakdown) {
  double total = 0;
  for (const Share& share : breakdown) total += share.amount;
  return total;
}

double assumed_part_of(const Breakdown& breakdown) {
  double assumed = 0;
  for (const Share& share : breakdown) assumed += share.assumed;
  return assumed;
}

ProgrammingCost programming_cost(const ChipContent& chip, const Config& config) {
  const Technology& tech = config.technology;
  ProgrammingCost cost;
  uint64_t most_rows = 0;
  for (const CuContent& cu : chip.cus) {
    const uint64_t cells =
        cu.weight_cells + cu.index_cells + reference_cells(config.arch, config.devices);
    cost.cells += cells;
    most_rows = std::max(most_rows, ceil_div(cells, config.arch.crossbar_cols));
  }
  cost.energy_pj = static_cast<double>(cost.cells) * tech.cell_write_pj;
  cost.write_ns = static_cast<double>(most_rows) * tech.row_write_ns;
  return cost;
}

}  // namespace bitfold
