#include "hw/model/storage.hpp"

#include <algorithm>

namespace bitfold::model {

void Storage::set_stuck_cells(std::vector<StuckCell> cells, int cell_bits) {
  stuck_ = std::move(cells);
  cell_bits_ = cell_bits;
  if (stuck_.empty()) return;
  front((stuck_.back().address + cell_bits_ + 7) / 8);
  restore_stuck_cells(0, bytes_.size() * 8);
}

void Storage::write(uint64_t offset, std::span<const uint8_t> data) {
  std::ranges::copy(data, front(offset + data.size()).subspan(offset).begin());
  restore_stuck_cells(offset * 8, (offset + data.size()) * 8);
  ++version_;
}

void Storage::read(uint64_t offset, std::span<uint8_t> out) const {
  const auto held = bytes().subspan(std::min<uint64_t>(offset, bytes_.size()));
  const size_t count = std::min(held.size(), out.size());
  std::fill(std::copy_n(held.begin(), count, out.begin()), out.end(), 0);
}

std::span<uint8_t> Storage::front(uint64_t count) {
  if (bytes_.size() < count) bytes_.resize(count);
  return {bytes_.data(), count};
}

void Storage::restore_stuck_cells(uint64_t first_bit, uint64_t end_bit) {
  auto cell = std::ranges::partition_point(
      stuck_, [&](const StuckCell& stuck) { return stuck.address + cell_bits_ <= first_bit; });
  for (; cell != stuck_.end() && cell->address < end_bit; ++cell) {
    for (uint64_t bit = cell->address; bit < cell->address + cell_bits_; ++bit) {
      const unsigned mask = 1U << (bit % 8);
      bytes_[bit / 8] = cell->on ? bytes_[bit / 8] | mask : bytes_[bit / 8] & ~mask;
    }
  }
}

}  // namespace bitfold::model
