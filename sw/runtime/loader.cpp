#include "sw/runtime/loader.hpp"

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

void lay_out_cells(const PlaneImage& plane, uint32_t first_slot, const Architecture& arch,
                   Bytes& crossbar) {
  const int row_bits = arch.ou_width * arch.cell_bits;
  for (uint32_t ou = 0; ou < plane.ou_count; ++ou) {
    const SlotPosition slot =
        slot_position(arch, arch.direction, static_cast<int>(first_slot + ou));
    const uint64_t end = arch.flip_columns
                             ? flip_flag_address(arch, slot, arch.ou_width)
                             : crossbar_cell_address(arch, slot, arch.ou_height - 1, arch.ou_width);
    if (crossbar.size() * 8 < end) crossbar.resize(ceil_div(end, 8));
    for (int row = 0; row < arch.ou_height; ++row) {
      const uint64_t from = slot_cell_address(arch, ou, row, 0);
      const uint64_t to = crossbar_cell_address(arch, slot, row, 0);
      for (int bit = 0; bit < row_bits; bit += 32) {
        merge_bits(crossbar, to + bit,
                   read_bits(plane.cells.bytes(), from + bit, std::min(32, row_bits - bit)));
      }
    }
    if (arch.flip_columns) flip_full_columns(slot, arch, crossbar);
  }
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
    for (const PlacedSegment& placed : tables) {
      const PlaneImage& plane =
          image.layers[placed.layer].segments[placed.segment].planes_of(placed.copy)[cu];
      lay_out_cells(plane, placed.entry.planes[cu].first_slot, arch, parts[AddressMap::kCells]);
      append(AddressMap::kRowTable, plane.row_table);
      append(AddressMap::kOutputTable, plane.output_table);
    }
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
