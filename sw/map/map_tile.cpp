#include "sw/map/map_tile.hpp"

#include <algorithm>
#include <stdexcept>

#include <tbb/parallel_for.h>

#include "sw/map/auto_encoding.hpp"
#include "sw/map/mapper.hpp"
#include "sw/map/objective/least_cost.hpp"

namespace bitfold {
namespace {

void require_fit(const TileWeights& weights, const Architecture& arch) {
  if (weights.rows > arch.tile_rows() || weights.cols > arch.tile_cols()) {
    throw std::logic_error("a tile is larger than the crossbar");
  }
  const int half = 1 << (arch.weight_bits - 1);
  if (std::ranges::any_of(weights.values, [&](int w) { return w < -half || w >= half; })) {
    throw std::logic_error("a weight does not fit weights.bits");
  }
}

std::vector<Segment> map_for_fewest_ous(const TileWeights& values, const Config& config) {
  const Architecture& arch = config.arch;
  const Mapper mapper = find_mapper(config.compiler.mapper);
  const WeightCode code = code_for_fewest_ous(values, mapper, config);

  std::vector<Segment> segments;
  for (const SegmentCode& part : code) {
    segments.push_back({part.sign_mask, std::vector<std::vector<Ou>>(arch.cus()), part.offset});
  }
  tbb::parallel_for(0, static_cast<int>(code.size()) * arch.cus(), [&](int job) {
    const int segment = job / arch.cus();
    const int plane = job % arch.cus();
    if (!code[segment].uses_plane(plane, arch)) return;
    segments[segment].planes[plane] = at_place(fmt::format("plane {}", plane), [&] {
      return mapper.map(plane_of(values, code[segment], plane, arch), config);
    });
  });
  return segments;
}

}  // namespace

std::vector<Segment> map_tile(const Tile& tile, const WeightMatrix& weights, const Config& config,
                              const InputVectors& typical) {
  const TileWeights values = tile_weights(tile, weights);
  require_fit(values, config.arch);
  std::vector<Segment> segments =
      config.compiler.objective == Objective::kOus
          ? map_for_fewest_ous(values, config)
          : map_for_least_cost(values, TileCosts(tile, weights.rows(), typical, config));
  std::erase_if(segments, [](const Segment& segment) {
    return segment.offset == 0 && std::ranges::all_of(segment.planes, &std::vector<Ou>::empty);
  });
  return segments;
}

}  // namespace bitfold
