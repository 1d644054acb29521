#include "hw/spec/index_format.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace bitfold {
namespace {

uint32_t gap_between(uint32_t previous, uint32_t index, int index_bits) {
  return (index - previous - 1) & ((1U << index_bits) - 1);
}

/// Takes one field after another from a table.
class FieldReader {
 public:
  FieldReader(std::span<const uint8_t> table, uint64_t address)
      : table_(table), start_(address), address_(address) {}

  uint32_t take(int width) {
    const uint32_t field = read_bits(table_, address_, width);
    address_ += width;
    return field;
  }

  /// A field just wide enough for 0 to `largest`.
  int take_up_to(int largest) { return clamp(static_cast<int>(take(bits_for(largest))), largest); }

  uint16_t take_gap(uint32_t previous, int width, int index_bits) {
    return static_cast<uint16_t>((previous + 1 + take(width)) & ((1U << index_bits) - 1));
  }

  int clamp(int value, int largest) {
    broken_ |= value > largest;
    return std::min(value, largest);
  }

  uint32_t bits_taken() const { return static_cast<uint32_t>(address_ - start_); }
  bool broken() const { return broken_; }

 private:
  std::span<const uint8_t> table_;
  uint64_t start_;
  uint64_t address_;
  bool broken_ = false;
};

void put_up_to(BitArray& table, int64_t value, int64_t largest, const char* field) {
  if (value < 0 || value > largest) {
    throw std::logic_error(std::string("the index format cannot hold this ") + field);
  }
  table.append(static_cast<uint32_t>(value), bits_for(largest));
}

void require_indices_fit(std::span<const uint16_t> indices, int index_bits) {
  if (std::ranges::any_of(indices, [&](uint16_t index) { return index >> index_bits != 0; })) {
    throw std::logic_error("an index lies outside the tile");
  }
}

}  // namespace

IndexFormat::IndexFormat(const Architecture& arch)
    : height_(arch.ou_height),
      width_(arch.ou_width),
      fanout_(arch.fanout),
      max_group_ous_(arch.lanes()),
      row_bits_(bits_for(arch.tile_rows() - 1)),
      output_bits_(bits_for(arch.tile_cols() - 1)),
      group_length_bits_(bits_for(uint64_t{max_record_bits()} * max_group_ous_)) {}

uint32_t IndexFormat::entry_header_bits() const {
  return bits_for(max_group_ous_ - 1) + group_length_bits_ + bits_for(height_ - 1);
}

uint32_t IndexFormat::max_entry_bits() const {
  return entry_header_bits() + bits_for(row_bits_) + height_ * row_bits_;
}

uint32_t IndexFormat::max_record_bits() const {
  return bits_for(width_ - 1) + fanout_bits(width_) + 2 * bits_for(output_bits_) +
         width_ * fanout_ * output_bits_;
}

// With a fan-out of 2 the pairs come first, so their number says it all.
uint32_t IndexFormat::fanout_bits(size_t columns) const {
  return fanout_ == 2 ? bits_for(width_) : columns * bits_for(fanout_ - 1);
}

// The singles ascend anew after the pairs, so the first of them is stored whole.
bool IndexFormat::restarts_at(std::span<const uint16_t> fanouts, size_t column) const {
  return column == 0 || (fanout_ == 2 && fanouts[column] != fanouts[column - 1]);
}

void IndexFormat::write(const RowEntry& entry, BitArray& table) const {
  const std::vector<uint16_t>& rows = entry.rows;
  require_indices_fit(rows, row_bits_);
  put_up_to(table, entry.ous - 1, max_group_ous_ - 1, "group");
  put_up_to(table, entry.record_bits, int64_t{max_record_bits()} * max_group_ous_, "group");
  put_up_to(table, std::ssize(rows) - 1, height_ - 1, "number of rows");
  table.append(rows[0], row_bits_);
  if (rows.size() == 1) return;
  int width = 0;
  for (size_t i = 1; i < rows.size(); ++i) {
    width = std::max(width, bits_for(gap_between(rows[i - 1], rows[i], row_bits_)));
  }
  table.append(width, bits_for(row_bits_));
  for (size_t i = 1; i < rows.size(); ++i) {
    table.append(gap_between(rows[i - 1], rows[i], row_bits_), width);
  }
}

EntryReadout IndexFormat::read(std::span<const uint8_t> table, uint64_t address,
                               RowEntry& entry) const {
  FieldReader fields(table, address);
  entry.ous = fields.take_up_to(max_group_ous_ - 1) + 1;
  entry.record_bits = fields.take(group_length_bits_);
  entry.rows.resize(fields.take_up_to(height_ - 1) + 1);
  entry.rows[0] = static_cast<uint16_t>(fields.take(row_bits_));
  const int width = entry.rows.size() > 1 ? fields.take_up_to(row_bits_) : 0;
  for (size_t i = 1; i < entry.rows.size(); ++i) {
    entry.rows[i] = fields.take_gap(entry.rows[i - 1], width, row_bits_);
  }
  return {fields.bits_taken(), fields.broken()};
}

void IndexFormat::write(const OutputRecord& record, BitArray& table) const {
  const std::vector<uint16_t>& fanouts = record.fanouts;
  require_indices_fit(record.outputs, output_bits_);
  put_up_to(table, std::ssize(fanouts) - 1, width_ - 1, "number of columns");
  for (const int fanout : fanouts) {
    if (fanout < 1 || fanout > fanout_) throw std::logic_error("a column exceeds the fan-out");
    if (fanout_ != 2) table.append(fanout - 1, bits_for(fanout_ - 1));
  }
  if (fanout_ == 2) {
    if (!std::ranges::is_sorted(fanouts, std::greater()))
      throw std::logic_error("pairs come first");
    table.append(std::ranges::count(fanouts, 2), bits_for(width_));
  }

  // A column's first output leads; the others follow it. Each kind of gap has one width.
  enum Kind { kWhole, kLeader, kFollower };
  const auto for_each_field = [&](const auto& visit) {
    const uint16_t* output = record.outputs.data();
    for (size_t column = 0; column < fanouts.size(); output += fanouts[column++]) {
      if (restarts_at(fanouts, column)) {
        visit(kWhole, *output);
      } else {
        visit(kLeader, gap_between(*(output - fanouts[column - 1]), *output, output_bits_));
      }
      for (int i = 1; i < fanouts[column]; ++i) {
        visit(kFollower, gap_between(output[i - 1], output[i], output_bits_));
      }
    }
  };
  int widths[] = {output_bits_, -1, -1};
  for_each_field(
      [&](Kind kind, uint32_t value) { widths[kind] = std::max(widths[kind], bits_for(value)); });
  for (const Kind kind : {kLeader, kFollower}) {
    if (widths[kind] >= 0) table.append(widths[kind], bits_for(output_bits_));
  }
  for_each_field([&](Kind kind, uint32_t value) { table.append(value, widths[kind]); });
}

RecordHeader IndexFormat::read_header(std::span<const uint8_t> table, uint64_t address,
                                      OutputRecord& record) const {
  FieldReader fields(table, address);
  RecordHeader header;
  header.columns = fields.take_up_to(width_ - 1) + 1;
  record.fanouts.resize(header.columns);
  int whole_indices = 1;
  if (fanout_ == 2) {
    const int pairs = fields.clamp(fields.take_up_to(width_), header.columns);
    for (int column = 0; column < header.columns; ++column) {
      record.fanouts[column] = column < pairs ? 2 : 1;
    }
    if (pairs > 0 && pairs < header.columns) whole_indices = 2;
    header.outputs = header.columns + pairs;
  } else {
    for (uint16_t& fanout : record.fanouts) {
      fanout = static_cast<uint16_t>(fields.take_up_to(fanout_ - 1) + 1);
      header.outputs += fanout;
    }
  }
  const int leaders = header.columns - whole_indices;
  const int followers = header.outputs - header.columns;
  if (leaders > 0) header.leader_width = fields.take_up_to(output_bits_);
  if (followers > 0) header.follower_width = fields.take_up_to(output_bits_);
  header.header_bits = fields.bits_taken();
  header.record_bits = header.header_bits + whole_indices * output_bits_ +
                       leaders * header.leader_width + followers * header.follower_width;
  header.broken = fields.broken();
  return header;
}

RecordHeader IndexFormat::read(std::span<const uint8_t> table, uint64_t address,
                               OutputRecord& record) const {
  const RecordHeader header = read_header(table, address, record);
  FieldReader fields(table, address + header.header_bits);
  record.outputs.resize(header.outputs);
  uint16_t* output = record.outputs.data();
  uint16_t leader = 0;
  for (int column = 0; column < header.columns; output += record.fanouts[column++]) {
    leader = restarts_at(record.fanouts, column)
                 ? static_cast<uint16_t>(fields.take(output_bits_))
                 : fields.take_gap(leader, header.leader_width, output_bits_);
    output[0] = leader;
    for (int i = 1; i < record.fanouts[column]; ++i) {
      output[i] = fields.take_gap(output[i - 1], header.follower_width, output_bits_);
    }
  }
  return header;
}

uint32_t IndexFormat::absolute_bits(const RowEntry& entry) const {
  return entry_header_bits() + entry.rows.size() * row_bits_;
}

uint32_t IndexFormat::absolute_bits(const OutputRecord& record) const {
  return bits_for(width_ - 1) + fanout_bits(record.fanouts.size()) +
         record.outputs.size() * output_bits_;
}

}  // namespace bitfold
