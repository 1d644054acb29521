#include "hw/spec/plane_tables.hpp"

#include <algorithm>

#include "hw/spec/dense_layout.hpp"

namespace bitfold {
namespace {

/// Returns where `more` begins in `list`.
uint32_t append(std::vector<uint16_t>& list, const std::vector<uint16_t>& more) {
  list.insert(list.end(), more.begin(), more.end());
  return static_cast<uint32_t>(list.size() - more.size());
}

void add_group(PlaneTables& tables, const RowEntry& entry, uint32_t ous, uint32_t bits,
               bool broken) {
  tables.groups.push_back(
      {append(tables.rows, entry.rows), static_cast<uint32_t>(tables.ous.size()), bits,
       static_cast<uint16_t>(entry.rows.size()), static_cast<uint16_t>(ous), broken});
}

void add_ou(PlaneTables& tables, const OutputRecord& record, uint32_t bits, bool broken) {
  tables.ous.push_back({append(tables.fanouts, record.fanouts),
                        append(tables.outputs, record.outputs),
                        static_cast<uint32_t>(record.outputs.size()), bits,
                        static_cast<uint16_t>(record.fanouts.size()), broken});
}

PlaneTables dense_tables(const Architecture& arch, uint32_t rows, uint32_t cols) {
  const DenseLayout layout(arch, rows, cols);
  PlaneTables tables;
  RowEntry entry;
  OutputRecord record;
  for (uint32_t row = 0; row < rows; row += arch.ou_height) {
    layout.group_at(row, entry);
    add_group(tables, entry, entry.ous, 0, false);
    for (uint32_t column = 0; column < cols; column += arch.ou_width) {
      layout.record_at(column, record);
      add_ou(tables, record, 0, false);
    }
  }
  return tables;
}

}  // namespace

PlaneTables decode_tables(const Architecture& arch, std::span<const uint8_t> row_table,
                          std::span<const uint8_t> output_table, const PlaneEntry& plane,
                          uint32_t segment_rows, uint32_t segment_cols) {
  if (plane.ou_count == 0) return {};
  if (!arch.index_tables) return dense_tables(arch, segment_rows, segment_cols);
  const IndexFormat format(arch);
  PlaneTables tables;
  tables.ous.reserve(plane.ou_count);
  tables.groups.reserve(plane.ou_count);
  const size_t most_columns = size_t{plane.ou_count} * arch.ou_width;
  tables.rows.reserve(size_t{plane.ou_count} * arch.ou_height);
  tables.fanouts.reserve(most_columns);
  tables.outputs.reserve(2 * most_columns);
  RowEntry entry;
  OutputRecord record;
  uint32_t row_address = plane.row_address;
  uint32_t group_address = plane.output_address;
  for (uint32_t done = 0; done < plane.ou_count;) {
    const EntryReadout readout = format.read(row_table, row_address, entry);
    const auto ous = static_cast<uint16_t>(std::min<uint32_t>(entry.ous, plane.ou_count - done));
    add_group(tables, entry, ous, readout.bits,
              readout.broken || ous != entry.ous || std::ranges::max(entry.rows) >= segment_rows);
    uint32_t record_address = group_address;
    for (const uint32_t end = done + ous; done < end; ++done) {
      const RecordHeader header = format.read(output_table, record_address, record);
      add_ou(tables, record, header.record_bits,
             header.broken || std::ranges::max(record.outputs) >= segment_cols);
      record_address += header.record_bits;
    }
    row_address += readout.bits;
    group_address += entry.record_bits;
  }
  return tables;
}

}  // namespace bitfold
