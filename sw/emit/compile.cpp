#include "sw/emit/compile.hpp"

#include <tbb/parallel_for.h>

#include "common/progress.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "hw/spec/plane_coding.hpp"
#include "hw/spec/plane_tables.hpp"
#include "sw/emit/placement.hpp"
#include "sw/map/map_tile.hpp"
#include "sw/map/objective/tiling.hpp"

namespace bitfold {
namespace {

/// False if a table is broken.
bool subtract_plane(const PlaneImage& plane, int weight, const Tile& tile, const Architecture& arch,
                    std::vector<int>& rest) {
  const PlaneTables tables =
      decode_tables(arch, plane.row_table.bytes(), plane.output_table.bytes(),
                    {.ou_count = plane.ou_count}, tile.rows.size(), tile.cols.size());
  std::vector<int> values(arch.ou_height);
  for (const PlaneTables::Group& group : tables.groups) {
    const std::span<const uint16_t> rows = tables.rows_of(group);
    for (uint32_t ou = group.first_ou; ou < group.first_ou + group.ou_count; ++ou) {
      const PlaneTables::Record& record = tables.ous[ou];
      if (group.broken || record.broken) return false;
      const uint16_t* output = &tables.outputs[record.first_output];
      for (int column = 0; column < record.column_count; ++column) {
        for (int row = 0; row < group.row_count; ++row) {
          values[row] = weight * static_cast<int>(read_bits(
                                     plane.cells.bytes(), slot_cell_address(arch, ou, row, column),
                                     arch.cell_bits));
        }
        for (int i = tables.fanouts[record.first_column + column]; i > 0; --i, ++output) {
          for (size_t row = 0; row < rows.size(); ++row)
            rest[rows[row] * tile.cols.size() + *output] -= values[row];
        }
      }
    }
  }
  return true;
}

uint64_t count_nonzero(const std::vector<int8_t>& weights) {
  return weights.size() - std::ranges::count(weights, 0);
}

struct TileWork {
  size_t layer;
  uint32_t tile;
  std::vector<SegmentImage> segments;
  uint64_t nonzero_weights = 0;
};

std::vector<TileWork> compile_tiles(const std::vector<Layer>& layers,
                                    std::span<const InputVectors> typical, Image& image) {
  const auto inputs_of = [&](size_t l) { return typical.empty() ? InputVectors{} : typical[l]; };
  std::vector<Config> configs(layers.size());
  tbb::parallel_for(size_t{0}, layers.size(), [&](size_t l) {
    configs[l] = mapping_config(layers[l], image.config);
    image.layers[l].tiles = choose_tiles(layers[l].weights, inputs_of(l), configs[l]);
  });
  std::vector<TileWork> work;
  for (size_t l = 0; l < layers.size(); ++l) {
    for (uint32_t t = 0; t < image.layers[l].tiles.size(); ++t) work.push_back({l, t});
  }
  Progress progress("mapping tiles", work.size());
  tbb::parallel_for(
      size_t{0}, work.size(),
      [&](size_t i) {
        const Tile& tile = image.layers[work[i].layer].tiles[work[i].tile];
        const WeightMatrix& weights = layers[work[i].layer].weights;
        const std::string place =
            fmt::format("layer '{}': tile {}", layers[work[i].layer].name, work[i].tile);
        work[i].segments = at_place(place, [&] {
          return compile_tile(tile, weights, configs[work[i].layer], inputs_of(work[i].layer));
        });
        add_idle_planes(work[i].segments, image.config.arch);
        work[i].nonzero_weights = count_nonzero(weights_of(tile, weights));
        progress.advance();
      },
      tbb::simple_partitioner());
  return work;
}

}  // namespace

bool adds_up(std::span<const SegmentImage> segments, const Tile& tile, const WeightMatrix& weights,
             const Architecture& arch) {
  const std::vector<int8_t> expected = weights_of(tile, weights);
  std::vector<int> rest(expected.begin(), expected.end());
  for (const SegmentImage& segment : segments) {
    for (int& weight : rest) weight += static_cast<int>(segment.offset);
    for (int cu = 0; cu < std::ssize(segment.planes); ++cu) {
      const int weight =
          ((segment.sign_mask >> cu & 1) != 0 ? -1 : 1) * (1 << (cu * arch.cell_bits));
      if (!subtract_plane(segment.planes[cu], weight, tile, arch, rest)) return false;
    }
  }
  return std::ranges::count(rest, 0) == std::ssize(rest);
}

Config mapping_config(const Layer& layer, const Config& config) {
  Config own = config_for_layer(config, layer.name);
  if (layer.weight_bits > 0) own.arch.weight_bits = layer.weight_bits;
  own.arch.input_bits = config.arch.input_bits;  // A PE walks all the input bits that it has.
  return own;
}

void add_idle_planes(std::vector<SegmentImage>& segments, const Architecture& chip) {
  for (SegmentImage& segment : segments) segment.planes.resize(chip.cus(), encode_plane({}, chip));
}

std::vector<SegmentImage> compile_tile(const Tile& tile, const WeightMatrix& weights,
                                       const Config& config, const InputVectors& typical) {
  std::vector<SegmentImage> segments;
  for (const Segment& mapped : map_tile(tile, weights, config, typical)) {
    SegmentImage& segment =
        segments.emplace_back(SegmentImage{.sign_mask = mapped.sign_mask, .offset = mapped.offset});
    for (const std::vector<Ou>& plane : mapped.planes)
      segment.planes.push_back(encode_plane(plane, config.arch));
  }
  if (!adds_up(segments, tile, weights, config.arch)) {
    throw std::logic_error("the OUs of mapper '" + config.compiler.mapper +
                           "' do not add up to their tile");
  }
  return segments;
}

Image build_image(const std::vector<Layer>& layers, const Config& config, const std::string& source,
                  size_t samples_per_pass, std::span<const InputVectors> typical) {
  Image image{config, source};
  std::vector<uint64_t> vectors;
  for (const Layer& layer : layers) {
    image.layers.push_back({layer.name, static_cast<uint32_t>(layer.weights.rows()),
                            static_cast<uint32_t>(layer.weights.cols)});
    vectors.push_back(layer.vectors_per_sample * samples_per_pass);
  }
  std::vector<uint64_t> covered(layers.size());
  for (TileWork& work : compile_tiles(layers, typical, image)) {
    covered[work.layer] += work.nonzero_weights;
    for (SegmentImage& segment : work.segments) {
      segment.tile = work.tile;
      image.layers[work.layer].segments.push_back(std::move(segment));
    }
  }
  for (size_t l = 0; l < layers.size(); ++l) {
    if (covered[l] != count_nonzero(layers[l].weights.values)) {
      throw std::logic_error("the tiles do not cover layer " + layers[l].name);
    }
  }
  place_segments(image, vectors);
  require_chip_holds(image);
  return image;
}

}  // namespace bitfold
