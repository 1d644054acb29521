#pragma once

#include <span>

#include "hw/spec/ou.hpp"
#include "sw/faults/slot_faults.hpp"

namespace bitfold {

/// A group of OUs in consecutive slots, with an order of its rows and of its stored columns. Every
/// order gives the same product on sound cells, and keeps each OU's number of outputs.
///
/// Its harm is the sum, over the stuck cells, of the levels by which they are wrong times the
/// outputs that they feed.
class GroupFit {
 public:
  /// `ous` take the same rows, and `slots` has the faults of their slots and of any that follow.
  /// All three must outlive the object.
  GroupFit(std::span<const Ou> ous, std::span<const SlotFaults> slots, const Architecture& arch);

  int64_t harm() const;
  /// How many OUs come before the first that is harmed.
  size_t sound_ous() const;

  /// Exchanges columns, and then rows, for as long as that lessens the harm.
  void improve();

  std::vector<Ou> arranged() const;

 private:
  struct Column {
    const StoredColumn* stored;
    bool flipped;
  };

  struct Place {
    size_t ou;
    int column;
  };

  int width_of(size_t ou) const { return static_cast<int>(ous_[ou].columns.size()); }
  Column& at(Place place) { return columns_[place.ou * arch_->ou_width + place.column]; }
  const Column& at(Place place) const {
    return columns_[place.ou * arch_->ou_width + place.column];
  }

  /// What one fault of the OU's slot does to `column`, if that lies on it.
  int64_t harm_to(const Column& column, const SlotFault& fault) const;
  int64_t harm_at(const Column& column, Place place) const;
  int64_t harm_of(size_t ou, const SlotFault& fault) const;

  bool exchange_column(Place place);
  void exchange_columns();
  bool exchange_rows(int& trials);

  std::span<const Ou> ous_;
  std::span<const SlotFaults> slots_;
  const Architecture* arch_;
  std::vector<uint16_t> row_order_;
  std::vector<Column> columns_;
};

}  // namespace bitfold
