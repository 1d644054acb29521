#pragma once

#include <vector>

#include "hw/model/pe_state.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold::model {

/// What the OUs of one group add up to. A group is activated or skipped as a whole.
struct GroupTotals {
  uint32_t rows = 0;
  uint32_t first_ou = 0;
  uint32_t ous = 0;
  uint32_t entry_bits = 0;
  uint32_t entry_faults = 0;
  uint32_t columns = 0;
  uint32_t outputs = 0;
  uint32_t record_bits = 0;
  uint32_t record_faults = 0;
  uint32_t band_changes = 0;
  uint32_t lane_changes = 0;
  uint16_t first_lane = 0;
  uint16_t last_lane = 0;
};

struct PlaneTotals {
  PlaneTotals(const Architecture& arch, const Job& job, int cu, const PlaneTables& tables);

  int lanes;      ///< Of the crossbar.
  size_t height;  ///< Of an OU.
  std::vector<GroupTotals> groups;
  /// `height` for each group. The segment's number of rows stands for any outside it, and for none.
  std::vector<uint16_t> rows;
};

}  // namespace bitfold::model
