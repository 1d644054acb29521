#include "sw/map/objective/group_pricer.hpp"

#include <algorithm>

#include "hw/spec/index_format.hpp"

namespace bitfold {
namespace {

constexpr int kPatternBits = 16;

/// Hashes a column that has more bits. A chance collision only makes an estimate too low.
constexpr uint16_t kHashMultiplier = 0x9E3B;

}  // namespace

GroupPricer::GroupPricer(const Plane& plane, const TileCosts& costs, int fanout)
    : plane_(plane),
      costs_(costs),
      arch_(costs.config().arch),
      fanout_(fanout),
      patterns_(plane.cols),
      live_(plane.cols) {
  const int column_bits = arch_.ou_height * arch_.cell_bits;
  multiplier_ = column_bits <= kPatternBits ? 1 << arch_.cell_bits : kHashMultiplier;
  open_.resize(size_t{1} << std::min(column_bits, kPatternBits));
  const IndexFormat format(arch_);
  least_entry_bits_ = format.absolute_bits(RowEntry{.rows = {0}});
  for (OutputRecord record; std::ssize(header_bits_) <= arch_.ou_width; record.fanouts.push_back(1))
    header_bits_.push_back(format.absolute_bits(record));
}

GroupCost GroupPricer::shared(std::span<const uint16_t> rows) {
  return price(rows, share(rows));
}

GroupCost GroupPricer::plain(std::span<const uint16_t> rows) const {
  return price(rows, {plane_.cols, plane_.cols});
}

GroupPricer::Columns GroupPricer::share(std::span<const uint16_t> rows) {
  const int cols = plane_.cols;
  uint16_t* const patterns = patterns_.data();
  const uint16_t multiplier = multiplier_;
  std::fill_n(patterns, cols, 0);
  for (const uint16_t row : rows) {
    const uint8_t* cells = plane_.row(row);
    for (int col = 0; col < cols; ++col)
      patterns[col] = static_cast<uint16_t>(1U * patterns[col] * multiplier + cells[col]);
  }
  int outputs = 0;
  for (int col = 0; col < cols; ++col) {
    live_[outputs] = static_cast<uint16_t>(col);
    outputs += patterns[col] != 0;
  }

  // A field is as wide as its widest gap, and so as the union of their bits. Masks stand in for
  // branches, which could not be predicted.
  const auto live = std::span(live_).first(outputs);
  const int fanout = fanout_;
  int stored = 0;
  int leader_gaps = 0;
  int follower_gaps = 0;
  int next_leader = live.empty() ? 0 : live[0];
  for (const int col : live) {
    OpenColumn& column = open_[patterns[col]];
    const int leads = -static_cast<int>(column.room == 0);
    stored -= leads;
    leader_gaps |= leads & (col - next_leader);
    follower_gaps |= ~leads & (col - column.next_output);
    next_leader += leads & (col + 1 - next_leader);
    column = {static_cast<uint16_t>(column.room + (leads & fanout) - 1),
              static_cast<uint16_t>(col + 1)};
  }
  for (const int col : live) open_[patterns[col]].room = 0;
  return {stored, outputs, bits_for(leader_gaps), bits_for(follower_gaps)};
}

GroupCost GroupPricer::price(std::span<const uint16_t> rows, const Columns& columns) const {
  if (columns.stored == 0) return {};
  const int index_bits = bits_for(arch_.tile_cols() - 1);
  const int width_bits = bits_for(index_bits);
  const auto shape = [&](int count, int stored, int outputs) {
    const int leaders = stored - 1;
    const int followers = outputs - stored;
    const uint32_t bits = header_bits_[stored] + index_bits +
                          (leaders > 0 ? width_bits + leaders * columns.leader_width : 0) +
                          (followers > 0 ? width_bits + followers * columns.follower_width : 0);
    return OuShape{count, stored, outputs, 1.0 * bits};
  };
  const int full = (columns.stored - 1) / arch_.ou_width;
  const int outputs_each = columns.outputs * arch_.ou_width / columns.stored;
  const OuShape ous[] = {
      shape(1, columns.stored - full * arch_.ou_width, columns.outputs - full * outputs_each),
      shape(full, arch_.ou_width, outputs_each)};
  return {costs_.of_group(rows, entry_bits(rows), std::span(ous).first(full > 0 ? 2 : 1)),
          full + 1};
}

double GroupPricer::entry_bits(std::span<const uint16_t> rows) const {
  if (rows.size() == 1) return least_entry_bits_;
  int gaps = 0;
  for (size_t i = 1; i < rows.size(); ++i) gaps |= rows[i] - rows[i - 1] - 1;
  return least_entry_bits_ + bits_for(bits_for(arch_.tile_rows() - 1)) +
         static_cast<int>(rows.size() - 1) * bits_for(gaps);
}

}  // namespace bitfold
