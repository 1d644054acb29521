#include "sw/faults/map_around.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "common/progress.hpp"
#include "hw/spec/plane_coding.hpp"
#include "sw/emit/segment_table.hpp"
#include "sw/faults/arrange_plane.hpp"
#include "sw/faults/fault_map.hpp"

namespace bitfold {
namespace {

constexpr size_t kOusForEachFiller = 20;

void arrange_cu(Image& image, std::span<const PlacedSegment> segments, int cu,
                const CrossbarFaults& faults) {
  const Architecture& arch = image.config.arch;
  const std::vector<SlotFaults> slots = faults_by_slot(faults, arch);
  size_t used = 0;
  for (const PlacedSegment& placed : segments) used += placed.entry.planes[cu].ou_count;
  size_t spare_slots = std::min(slots.size() - used, used / kOusForEachFiller);
  size_t first_slot = 0;
  for (const PlacedSegment& placed : segments) {
    SegmentImage& segment = image.layers[placed.layer].segments[placed.segment];
    PlaneImage& plane =
        (placed.copy == 0 ? segment.planes : segment.copy_planes[placed.copy - 1])[cu];
    if (auto ous = decode_plane(plane, arch, placed.entry.rows, placed.entry.cols)) {
      plane = encode_plane(
          arrange_plane(std::move(*ous), std::span(slots).subspan(first_slot), arch, spare_slots),
          arch);
    }
    first_slot += plane.ou_count;
  }
}

}  // namespace

bool maps_around_faults(const Config& config) {
  return config.devices.map_around && config.devices.weights_stick() && config.arch.index_tables;
}

void map_around_faults(Image& image, int threads) {
  const Config& config = image.config;
  const FaultMap listed(config);
  for (LayerImage& layer : image.layers) {
    for (SegmentImage& segment : layer.segments)
      segment.copy_planes.resize(segment.pes.size() - 1, segment.planes);
  }
  const std::vector<std::vector<PlacedSegment>> tables = segment_tables(image);
  const LongStep step("mapping around stuck cells");
  tbb::task_arena(std::min(threads, tbb::this_task_arena::max_concurrency())).execute([&] {
    tbb::parallel_for(uint32_t{0}, image.pe_count, [&](uint32_t pe) {
      const std::vector<ListedFault> faults = listed.of_pe(pe);
      for (int cu = 0; cu < config.arch.cus(); ++cu) {
        arrange_cu(image, tables[pe], cu,
                   {config.arch, config.devices, pe_seed(config.seed, pe), faults, cu});
      }
    });
  });
}

}  // namespace bitfold
