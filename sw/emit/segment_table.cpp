#include "sw/emit/segment_table.hpp"

namespace bitfold {

std::vector<std::vector<PlacedSegment>> segment_tables(const Image& image) {
  std::vector<std::vector<PlacedSegment>> tables(image.pe_count);
  std::vector<std::array<PlaneEntry, kMaxCus>> next_free(image.pe_count);
  for (uint32_t l = 0; l < image.layers.size(); ++l) {
    const LayerImage& layer = image.layers[l];
    for (uint32_t s = 0; s < layer.segments.size(); ++s) {
      const SegmentImage& segment = layer.segments[s];
      const Tile& tile = layer.tiles[segment.tile];
      for (uint32_t copy = 0; copy < segment.pes.size(); ++copy) {
        SegmentEntry entry{static_cast<uint32_t>(tile.rows.size()),
                           static_cast<uint32_t>(tile.cols.size()), segment.sign_mask};
        for (size_t cu = 0; cu < segment.planes.size(); ++cu) {
          const PlaneImage& plane = segment.planes_of(copy)[cu];
          PlaneEntry& free = next_free[segment.pes[copy]][cu];
          entry.planes[cu] = {free.first_slot, plane.ou_count, free.row_address,
                              free.output_address};
          free.first_slot += plane.ou_count;
          free.row_address += 8 * plane.row_table.bytes().size();
          free.output_address += 8 * plane.output_table.bytes().size();
        }
        tables[segment.pes[copy]].push_back({l, s, copy, entry});
      }
    }
  }
  return tables;
}

}  // namespace bitfold
