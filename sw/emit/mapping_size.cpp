#include "sw/emit/mapping_size.hpp"

#include <array>
#include <set>

#include "common/arithmetic.hpp"
#include "hw/spec/mesh_grid.hpp"
#include "sw/emit/segment_table.hpp"
#include "sw/map/encoding.hpp"
#include "sw/map/tile.hpp"

namespace bitfold {
namespace {

uint64_t count_one_bits(const std::vector<int8_t>& values, int bits) {
  std::array<uint64_t, 256> histogram{};
  for (const int8_t value : values) ++histogram[static_cast<uint8_t>(value)];
  uint64_t ones = 0;
  for (unsigned value = 0; value < histogram.size(); ++value) {
    ones += histogram[value] * std::popcount(value & ((1U << bits) - 1));
  }
  return ones;
}

uint64_t count_dense_ous(const WeightMatrix& weights, Config config) {
  const Architecture& arch = config.arch;
  config.compiler.mapper = "dense";
  uint64_t slots = 0;
  for (const Tile& tile : cut_into_tiles(weights, config)) {
    slots += ceil_div(tile.rows.size(), arch.ou_height) * ceil_div(tile.cols.size(), arch.ou_width);
  }
  uint64_t planes = 0;
  for (const SegmentCode& segment : fixed_code(config.compiler.encoding, arch)) {
    for (int plane = 0; plane < arch.cus(); ++plane) planes += segment.uses_plane(plane, arch);
  }
  return slots * planes;
}

uint64_t list_bits(const std::vector<uint32_t>& indices, uint32_t range) {
  return is_run(indices) ? 0 : indices.size() * bits_for(range - 1);
}

}  // namespace

void MappingSize::add(const MappingSize& other) {
  using M = MappingSize;
  for (const auto field : {&M::weights, &M::weight_bits, &M::zero_bits, &M::tiles, &M::segments,
                           &M::ous, &M::dense_ous, &M::row_index_bits, &M::output_index_bits,
                           &M::tile_index_bits, &M::absolute_index_bits}) {
    this->*field += other.*field;
  }
}

MappingSize measure_mapping(const LayerImage& mapped, const WeightMatrix& weights,
                            const Config& config) {
  MappingSize size;
  size.weights = weights.values.size();
  size.weight_bits = size.weights * config.arch.weight_bits;
  size.zero_bits = size.weight_bits - count_one_bits(weights.values, config.arch.weight_bits);
  size.dense_ous = mapped.copies() * count_dense_ous(weights, config);
  size.tiles = mapped.tiles.size();
  for (const Tile& tile : mapped.tiles) {
    size.tile_index_bits += list_bits(tile.rows, mapped.rows) + list_bits(tile.cols, mapped.cols);
  }
  size.absolute_index_bits = size.tile_index_bits;
  std::set<uint32_t> pes;
  for (const SegmentImage& segment : mapped.segments) {
    const uint64_t copies = segment.pes.size();
    pes.insert(segment.pes.begin(), segment.pes.end());
    size.segments += copies;
    for (size_t copy = 0; copy < copies; ++copy) {
      for (const PlaneImage& plane : segment.planes_of(copy)) {
        size.ous += plane.ou_count;
        size.row_index_bits += plane.row_table.size();
        size.output_index_bits += plane.output_table.size();
        size.absolute_index_bits += plane.absolute_index_bits;
      }
    }
  }
  size.pes = pes.size();
  return size;
}

uint64_t chip_pes(const Image& image) {
  if (image.schedule) return MeshGrid(image.config, image.pe_count).pes();
  return std::max<uint64_t>(image.pe_count, image.config.arch.chip_pes);
}

ChipContent chip_content(const Image& image) {
  const Architecture& arch = image.config.arch;
  std::vector<CuContent> cus(static_cast<size_t>(image.pe_count) * arch.cus());
  for (const LayerImage& layer : image.layers) {
    for (const SegmentImage& segment : layer.segments) {
      for (size_t copy = 0; copy < segment.pes.size(); ++copy) {
        const std::vector<PlaneImage>& planes = segment.planes_of(copy);
        for (size_t cu = 0; cu < planes.size(); ++cu) {
          CuContent& content = cus[segment.pes[copy] * arch.cus() + cu];
          content.weight_cells += planes[cu].cells.size() / arch.cell_bits;
          content.index_cells += planes[cu].index_bits();
        }
      }
    }
  }
  return {chip_pes(image), std::move(cus)};
}

}  // namespace bitfold
