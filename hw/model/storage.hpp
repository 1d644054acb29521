#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "bitfold/spec/bit_array.hpp"
#include "hw/spec/stuck_cells.hpp"

namespace bitfold::model {

/// The content of a buffer or crossbar. It starts as zeros, and takes host memory only as far as
/// it has been written, since a chip has thousands.
class Storage {
 public:
  /// `cells` ascend, and keep their level whatever is written.
  void set_stuck_cells(std::vector<StuckCell> cells, int cell_bits);

  void write(uint64_t offset, std::span<const uint8_t> data);
  void read(uint64_t offset, std::span<uint8_t> out) const;

  /// What lies beyond is zero.
  std::span<const uint8_t> bytes() const { return bytes_; }
  uint32_t bits(uint64_t address, int width) const { return read_bits(bytes_, address, width); }

  /// It changes with every `write`.
  uint64_t version() const { return version_; }

  /// The first `count` bytes, to work on in place. Not for crossbars.
  std::span<uint8_t> front(uint64_t count);

 private:
  void restore_stuck_cells(uint64_t first_bit, uint64_t end_bit);

  std::vector<uint8_t> bytes_;
  std::vector<StuckCell> stuck_;
  int cell_bits_ = 1;
  uint64_t version_ = 0;
};

}  // namespace bitfold::model
