#include "sw/runtime/loader.hpp"

#include <cstring>
#include <stdexcept>

#include "bitfold/spec/registers.hpp"
#include "common/arithmetic.hpp"
#include "hw/spec/plane_coding.hpp"

namespace bitfold {
namespace {

/// Complements each column of a slot that is more than half full, and sets its flag.
void flip_full_columns(SlotPosition slot, const Architecture& arch, Bytes& crossbar) {
  for (int column = 0; column < arch.ou_width; ++column) {
    const auto cell = [&](int row) { return crossbar_cell_address(arch, slot, row, column); };
    int64_t sum = 0;
    for (int row = 0; row < arch.ou_height; ++row)
      sum += read_bits(crossbar, cell(row), arch.cell_bits);
    if (!is_stored_flipped(sum, arch)) continue;
    merge_bits(crossbar, flip_flag_address(arch, slot, column), 1);
    for (int row = 0; row < arch.ou_height; ++row) {
      for (uint64_t bit = cell(row); bit < cell(row) + arch.cell_bits; ++bit)
        crossbar[bit / 8] ^= 1U << (bit % 8);
    }
  }
}

/// Where a slot's cells and flags end, in bytes.
uint64_t end_of_slot(SlotPosition slot, const Architecture& arch) {
  return ceil_div(arch.flip_columns
                      ? flip_flag_address(arch, slot, arch.ou_width)
                      : crossbar_cell_address(arch, slot, arch.ou_height - 1, arch.ou_width),
                  8);
}

/// `crossbar` has room for a word at any cell. Returns how many of its bytes the plane reaches.
uint64_t lay_out_cells(const PlaneImage& plane, uint32_t first_slot, const Architecture& shared,
                       Bytes& crossbar) {
  const Architecture arch = shared;  // A copy cannot alias the bytes.
  const std::span<const uint8_t> cells = plane.cells.bytes();
  uint8_t* const bytes = crossbar.data();
  const int row_bits = arch.ou_width * arch.cell_bits;
  uint64_t end = 0;
  for (uint32_t ou = 0; ou < plane.ou_count; ++ou) {
    const SlotPosition slot =
        slot_position(arch, arch.direction, static_cast<int>(first_slot + ou));
    end = std::max(end, end_of_slot(slot, arch));
    for (int bit = 0; bit < row_bits; bit += 32) {
      const int width = std::min(32, row_bits - bit);
      for (int row = 0; row < arch.ou_height; ++row) {
        const uint64_t to = crossbar_cell_address(arch, slot, row, 0) + bit;
        uint64_t word = 0;
        std::memcpy(&word, bytes + to / 8, sizeof word);
        word |= uint64_t{read_bits(cells, slot_cell_address(arch, ou, row, 0) + bit, width)}
                << to % 8;
        std::memcpy(bytes + to / 8, &word, sizeof word);
      }
    }
    if (arch.flip_columns) flip_full_columns(slot, arch, crossbar);
  }
  return end;
}

void require_matching_pe(Bus& bus, uint64_t base, const Architecture& arch) {
  const auto expected = reg::identity(arch);
  std::remove_const_t<decltype(expected)> found{};
  bus.read(base + reg::kId.offset, {reinterpret_cast<uint8_t*>(found.data()), sizeof found});
  if (found != expected)
    throw std::runtime_error("a PE is not the one that the image was compiled for");
}

}  // namespace

void program_pe(Bus& bus, uint64_t base, const Image& image,
                std::span<const PlacedSegment> tables) {
  const Architecture& arch = image.config.arch;
  const AddressMap map(arch);
  require_matching_pe(bus, base, arch);
  for (int cu = 0; cu < arch.cus(); ++cu) {
    std::array<Bytes, AddressMap::kRegionsPerCu> parts;
    const auto append = [&](AddressMap::CuRegion part, const BitArray& table) {
      parts[part].insert(parts[part].end(), table.bytes().begin(), table.bytes().end());
    };
    Bytes& crossbar = parts[AddressMap::kCells];
    crossbar.resize(map.capacity_bytes(AddressMap::region_of(cu, AddressMap::kCells)) + 8);
    uint64_t end = 0;
    for (const PlacedSegment& placed : tables) {
      const PlaneImage& plane =
          image.layers[placed.layer].segments[placed.segment].planes_of(placed.copy)[cu];
      end = std::max(end, lay_out_cells(plane, placed.entry.planes[cu].first_slot, arch, crossbar));
      append(AddressMap::kRowTable, plane.row_table);
      append(AddressMap::kOutputTable, plane.output_table);
    }
    crossbar.resize(end);
    for (const auto part : {AddressMap::kCells, AddressMap::kRowTable, AddressMap::kOutputTable}) {
      if (!parts[part].empty())
        bus.write(base + map.base(AddressMap::region_of(cu, part)), parts[part]);
    }
  }
  for (size_t i = 0; i < tables.size(); ++i) {
    bus.write_words(base + map.base(AddressMap::kSegments) + i * kSegmentStride, tables[i].entry);
  }
  bus.write_words(base + reg::kIrqEnable.offset, reg::kIrqOnDone.mask());
}

}  // namespace bitfold
