#include "sw/schedule/layer_programs.hpp"

#include "hw/spec/mesh_grid.hpp"
#include "sw/emit/segment_table.hpp"

namespace bitfold {
namespace {

/// Gives the part all that its segments select, and makes their selections count into that.
void join_selections(LayerPart& part, Selection& all, Selection LayerPart::Segment::*side) {
  for (const LayerPart::Segment& segment : part.segments)
    std::ranges::copy((segment.*side).places, back_inserter(all.places));
  std::ranges::sort(all.places);
  all.places.erase(std::unique(all.places.begin(), all.places.end()), all.places.end());
  all.is_run = is_run(all.places);
  for (LayerPart::Segment& segment : part.segments) {
    Selection& own = segment.*side;
    for (uint32_t& place : own.places) {
      place = all.is_run ? place - all.places[0]
                         : std::ranges::lower_bound(all.places, place) - all.places.begin();
    }
    own.is_run = is_run(own.places);
  }
}

}  // namespace

std::vector<LayerProgram> layer_programs(const Image& image) {
  std::vector<LayerProgram> programs;
  for (const LayerImage& layer : image.layers) {
    programs.push_back({static_cast<uint32_t>(programs.size()), layer.rows, layer.cols});
    programs.back().copies.resize(layer.segments.empty() ? 0 : layer.copies());
  }
  const MeshGrid grid(image.config, image.pe_count);
  const std::vector<std::vector<PlacedSegment>> tables = segment_tables(image);
  for (uint32_t pe = 0; pe < tables.size(); ++pe) {
    for (uint32_t entry = 0; entry < tables[pe].size(); ++entry) {
      const PlacedSegment& placed = tables[pe][entry];
      const LayerImage& layer = image.layers[placed.layer];
      const SegmentImage& segment = layer.segments[placed.segment];
      const Tile& tile = layer.tiles[segment.tile];
      std::vector<LayerPart>& parts = programs[placed.layer].copies[placed.copy];
      if (parts.empty() || parts.back().cluster != grid.cluster_of(pe))
        parts.push_back({grid.cluster_of(pe)});
      parts.back().segments.push_back({pe, entry, segment.offset, {tile.rows}, {tile.cols}});
    }
  }
  for (LayerProgram& program : programs) {
    for (std::vector<LayerPart>& parts : program.copies) {
      for (LayerPart& part : parts) {
        join_selections(part, part.rows, &LayerPart::Segment::rows);
        join_selections(part, part.cols, &LayerPart::Segment::cols);
      }
    }
  }
  return programs;
}

}  // namespace bitfold
