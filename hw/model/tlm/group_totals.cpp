#include "hw/model/tlm/group_totals.hpp"

#include <algorithm>

namespace bitfold::model {

PlaneTotals::PlaneTotals(const Architecture& arch, const Job& job, int cu,
                         const PlaneTables& tables)
    : lanes(arch.lanes()),
      height(arch.ou_height),
      rows(tables.groups.size() * height, job.segment.rows) {
  const bool horizontal = job.direction == Direction::kHorizontal;
  const uint32_t line = horizontal ? arch.lanes() : arch.bands();
  groups.reserve(tables.groups.size());
  for (const PlaneTables::Group& entry : tables.groups) {
    std::ranges::transform(tables.rows_of(entry), &rows[groups.size() * height],
                           [&](uint32_t row) { return std::min(row, job.segment.rows); });
    GroupTotals group{entry.row_count, entry.first_ou, entry.ou_count, entry.entry_bits,
                      entry.broken};
    for (const PlaneTables::Record& record : std::span(&tables.ous[group.first_ou], group.ous)) {
      group.columns += record.column_count;
      group.outputs += record.output_count;
      group.record_bits += record.record_bits;
      group.record_faults += record.broken;
    }
    // Every step moves along the line of slots, and some go on to the next line.
    const uint32_t first = job.segment.planes[cu].first_slot + group.first_ou;
    const uint32_t first_line = first / line;
    const uint32_t first_place = first % line;
    const uint32_t end = first_place + group.ous - 1;
    const uint32_t along = line > 1 ? group.ous - 1 : 0;
    const uint32_t across = end < line ? 0 : end / line;
    group.lane_changes = horizontal ? along : across;
    group.band_changes = horizontal ? across : along;
    group.first_lane = horizontal ? first_place : first_line;
    group.last_lane = horizontal ? end - across * line : first_line + across;
    groups.push_back(group);
  }
}

}  // namespace bitfold::model
