#include "sw/faults/group_fit.hpp"

#include <numeric>
#include <utility>

#include "hw/spec/plane_coding.hpp"

namespace bitfold {
namespace {

/// Each trial of an exchange of rows fits the columns anew, which is slow for a large OU.
constexpr int kRowTrials = 48;

}  // namespace

GroupFit::GroupFit(std::span<const Ou> ous, std::span<const SlotFaults> slots,
                   const Architecture& arch)
    : ous_(ous),
      slots_(slots),
      arch_(&arch),
      row_order_(ous.front().rows.size()),
      columns_(ous.size() * arch.ou_width) {
  std::iota(row_order_.begin(), row_order_.end(), 0);
  for (size_t ou = 0; ou < ous.size(); ++ou) {
    for (int column = 0; column < width_of(ou); ++column) {
      const StoredColumn& stored = ous[ou].columns[column];
      at({ou, column}) = {
          &stored, arch.flip_columns &&
                       is_stored_flipped(
                           std::accumulate(stored.cells.begin(), stored.cells.end(), 0), arch)};
    }
  }
}

int64_t GroupFit::harm_to(const Column& column, const SlotFault& fault) const {
  if (fault.row >= std::ssize(row_order_)) return 0;
  const int value = column.stored->cells[row_order_[fault.row]];
  const int written = column.flipped ? arch_->max_cell() - value : value;
  const int right = fault.column == SlotFault::kReferenceColumn ? 0 : written;
  return std::abs(fault.level - right) * std::ssize(column.stored->outputs);
}

int64_t GroupFit::harm_at(const Column& column, Place place) const {
  int64_t harm = 0;
  for (const SlotFault& fault : slots_[place.ou]) {
    if (fault.column == place.column) harm += harm_to(column, fault);
  }
  return harm;
}

int64_t GroupFit::harm_of(size_t ou, const SlotFault& fault) const {
  if (fault.column != SlotFault::kReferenceColumn)
    return fault.column < width_of(ou) ? harm_to(at({ou, fault.column}), fault) : 0;
  int64_t harm = 0;
  for (int column = 0; column < width_of(ou); ++column) harm += harm_to(at({ou, column}), fault);
  return harm;
}

int64_t GroupFit::harm() const {
  int64_t harm = 0;
  for (size_t ou = 0; ou < ous_.size(); ++ou) {
    for (const SlotFault& fault : slots_[ou]) harm += harm_of(ou, fault);
  }
  return harm;
}

size_t GroupFit::sound_ous() const {
  for (size_t ou = 0; ou < ous_.size(); ++ou) {
    for (const SlotFault& fault : slots_[ou]) {
      if (harm_of(ou, fault) > 0) return ou;
    }
  }
  return ous_.size();
}

bool GroupFit::exchange_column(Place place) {
  const Column& column = at(place);
  const int64_t harm = harm_at(column, place);
  Place best = place;
  int64_t best_gain = 0;
  // Its own OU comes first, since each record that leaves its order grows.
  for (size_t step = 0; step < ous_.size() && best_gain < harm; ++step) {
    const size_t ou = (place.ou + step) % ous_.size();
    for (Place other{ou, 0}; other.column < width_of(ou); ++other.column) {
      const Column& partner = at(other);
      // With a fan-out of 2, the pairs must stay first.
      const bool any_fanout = step == 0 && arch_->fanout != 2;
      if (!any_fanout && partner.stored->outputs.size() != column.stored->outputs.size()) continue;
      const int64_t gain =
          harm + harm_at(partner, other) - harm_at(partner, place) - harm_at(column, other);
      if (gain > best_gain) std::tie(best, best_gain) = std::pair(other, gain);
    }
  }
  std::swap(at(place), at(best));
  return best_gain > 0;
}

void GroupFit::exchange_columns() {
  for (bool gained = true; std::exchange(gained, false);) {
    for (size_t ou = 0; ou < ous_.size(); ++ou) {
      for (const SlotFault& fault : slots_[ou]) {
        if (fault.column != SlotFault::kReferenceColumn && harm_of(ou, fault) > 0)
          gained |= exchange_column({ou, fault.column});
      }
    }
  }
}

bool GroupFit::exchange_rows(int& trials) {
  const int64_t before = harm();
  const auto rows = static_cast<int>(row_order_.size());
  for (size_t ou = 0; ou < ous_.size(); ++ou) {
    for (const SlotFault& fault : slots_[ou]) {
      if (fault.column == SlotFault::kReferenceColumn || harm_of(ou, fault) == 0) continue;
      for (int step = 1; step < rows && trials > 0; ++step, --trials) {
        GroupFit trial = *this;
        std::swap(trial.row_order_[fault.row], trial.row_order_[(fault.row + step) % rows]);
        trial.exchange_columns();
        if (trial.harm() >= before) continue;
        *this = std::move(trial);
        return true;
      }
    }
  }
  return false;
}

void GroupFit::improve() {
  exchange_columns();
  for (int trials = kRowTrials; exchange_rows(trials);) --trials;
}

std::vector<Ou> GroupFit::arranged() const {
  std::vector<Ou> ous(ous_.size());
  for (size_t ou = 0; ou < ous.size(); ++ou) {
    for (const uint16_t row : row_order_) ous[ou].rows.push_back(ous_[ou].rows[row]);
    for (int column = 0; column < width_of(ou); ++column) {
      const StoredColumn& from = *at({ou, column}).stored;
      StoredColumn& to = ous[ou].columns.emplace_back(from);
      for (size_t row = 0; row < row_order_.size(); ++row)
        to.cells[row] = from.cells[row_order_[row]];
    }
  }
  return ous;
}

}  // namespace bitfold
