#include "sw/schedule/segment_time.hpp"

#include <bit>

#include "common/arithmetic.hpp"
#include "hw/spec/banked_timing.hpp"
#include "hw/spec/input_slices.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold {
namespace {

/// Starting a job, seeing its interrupt, and the address cycles of its transfers.
constexpr double kJobHandlingCycles = 8;

/// The cycles of one CU for one vector.
class PlaneTimer {
 public:
  PlaneTimer(const PlaneImage& plane, const Tile& tile, const Config& config)
      : arch_(config.arch),
        timing_(pe_timing(config)),
        tables_(decode_tables(arch_, plane.row_table.bytes(), plane.output_table.bytes(),
                              {.ou_count = plane.ou_count}, tile.rows.size(), tile.cols.size())) {}

  /// `slices` has for each of the tile's rows the slices that are not skipped.
  uint64_t cycles(std::span<const uint8_t> slices, int slices_of_vector) const {
    uint64_t total = 0;
    for (const PlaneTables::Group& group : tables_.groups) {
      unsigned present = 0;
      for (const uint16_t row : tables_.rows_of(group)) present |= slices[row];
      const int count = std::popcount(present);
      total += arch_.banked() ? banked(group, count) : direct(group, count, slices_of_vector);
    }
    return total;
  }

 private:
  std::span<const PlaneTables::Record> ous_of(const PlaneTables::Group& group) const {
    return std::span(tables_.ous).subspan(group.first_ou, group.ou_count);
  }

  uint64_t direct(const PlaneTables::Group& group, int slices, int slices_of_vector) const {
    uint64_t each = 0;
    for (const PlaneTables::Record& ou : ous_of(group)) {
      each += std::max(ceil_div(ou.output_count, arch_.ports()),
                       timing_.activation_cycles(arch_, ou.column_count));
    }
    const bool inner = arch_.input_loop == InputLoop::kInner;
    return each * slices +
           (inner ? slices == 0 && slices_of_vector > 0 : slices_of_vector - slices);
  }

  uint64_t banked(const PlaneTables::Group& group, int slices) const {
    uint32_t least =
        std::max(banked::kShortestTurn,
                 banked::kGatherLatency + ceil_div(int{group.row_count}, arch_.gather_ports()));
    if (slices == 0) return least;
    uint64_t total = 0;
    for (const PlaneTables::Record& ou : ous_of(group)) {
      total += std::max({least, 1 + ceil_div(ou.output_count, arch_.ports()),
                         slices * timing_.activation_cycles(arch_, ou.column_count)});
      least = banked::kShortestTurn;
    }
    return total;
  }

  const Architecture& arch_;
  PeTiming timing_;
  PlaneTables tables_;
};

}  // namespace

SegmentTime estimate_segment_time(const SegmentImage& segment, const LayerImage& layer,
                                  const InputVectors& typical, const Config& config) {
  const Architecture& arch = config.arch;
  const Tile& tile = layer.tiles[segment.tile];
  const InputSlices slicer(arch, typical.is_signed);
  const bool skips = arch.skip_zeros && typical.count > 0;
  std::vector<PlaneTimer> planes;
  planes.reserve(segment.planes.size());
  for (const PlaneImage& plane : segment.planes) planes.emplace_back(plane, tile, config);

  const size_t vectors = skips ? typical.count : 1;
  std::vector<uint8_t> slices(tile.rows.size());
  double mean = 0;
  for (size_t v = 0; v < vectors; ++v) {
    unsigned present = 0;
    for (size_t row = 0; row < slices.size(); ++row) {
      present |= slices[row] =
          skips ? slicer.nonzero(typical.values[v * layer.rows + tile.rows[row]]) : slicer.all();
    }
    uint64_t slowest = 0;
    for (const PlaneTimer& plane : planes)
      slowest = std::max(slowest, plane.cycles(slices, std::popcount(present)));
    mean += static_cast<double>(slowest) / static_cast<double>(vectors);
  }

  const auto rows = static_cast<double>(tile.rows.size());
  const auto cols = static_cast<double>(tile.cols.size());
  if (!arch.banked()) {
    return {kJobHandlingCycles,
            mean + kPipelineLatency + (rows + sizeof(int32_t) * cols) / arch.bus_bytes_per_cycle};
  }
  // Its transfers overlap its work, but not the first vector's loading or the last one's merging.
  constexpr int kFillCycles = banked::kEntryLatency + 3 * banked::kShortestTurn +
                              banked::kRoutedLatency + banked::kMergeLatency;
  const double loading = banked::kLoadLatency + rows / banked::kLoadedInputs;
  return {kJobHandlingCycles + kFillCycles + loading + cols, std::max({mean, loading, 1 + cols})};
}

}  // namespace bitfold
