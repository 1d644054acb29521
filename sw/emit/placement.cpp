#include "sw/emit/placement.hpp"

#include <algorithm>
#include <map>

#include "bitfold/common/error.hpp"
#include "common/arithmetic.hpp"
#include "sw/emit/mesh_schedule.hpp"

namespace bitfold {
namespace {

/// Of the PEs with room for `segment`, the first with the least load; `rooms.size()` if none.
size_t least_loaded(const std::vector<PeRoom>& rooms, const std::map<size_t, uint64_t>& loads,
                    const SegmentImage& segment) {
  size_t best = rooms.size();
  for (size_t pe = 0; pe < rooms.size(); ++pe) {
    if (PeRoom trial = rooms[pe]; !trial.take(segment)) continue;
    if (!loads.contains(pe)) return pe;
    if (best == rooms.size() || loads.at(pe) < loads.at(best)) best = pe;
  }
  return best;
}

/// The PE of each segment, numbered from 0 in the order of first use. Packing is first fit, the
/// largest segment first. Given each segment's layer, it starts with `least_pes` PEs, and keeps the
/// segments of a layer apart, so that they do not wait for one another.
std::vector<uint32_t> assign_pes(const std::vector<SegmentImage*>& segments, const Config& config,
                                 const std::vector<size_t>& layers = {}, uint32_t least_pes = 0) {
  std::multimap<uint32_t, size_t, std::greater<>> by_size;
  for (size_t i = 0; i < segments.size(); ++i) by_size.emplace(fullest_plane(*segments[i]), i);

  const PeRoom empty(config.arch);
  const bool packed = config.compiler.placement == Placement::kPacked;
  std::vector<PeRoom> rooms(least_pes, empty);
  std::map<size_t, std::map<size_t, uint64_t>> loads;  // By layer and PE.
  std::vector<uint32_t> pes(segments.size());
  for (const auto& sized : by_size) {
    const SegmentImage& segment = *segments[sized.second];
    size_t pe = packed ? 0 : rooms.size();
    if (!layers.empty()) {
      std::map<size_t, uint64_t>& own_loads = loads[layers[sized.second]];
      pe = least_loaded(rooms, own_loads, segment);
      own_loads[pe] += sized.first;
    }
    while (pe < rooms.size() && !rooms[pe].take(segment)) ++pe;
    if (pe == rooms.size() && !rooms.emplace_back(empty).take(segment)) {
      throw std::logic_error("a segment is larger than a PE");
    }
    pes[sized.second] = pe;
  }
  std::map<uint32_t, uint32_t> renumbered;
  for (uint32_t& pe : pes) pe = renumbered.emplace(pe, renumbered.size()).first->second;
  return pes;
}

uint32_t pes_used(const std::vector<uint32_t>& pes) {
  return pes.empty() ? 0 : std::ranges::max(pes) + 1;
}

void add_copy(const std::vector<SegmentImage*>& segments, const std::vector<uint32_t>& pes,
              Image& image) {
  for (size_t i = 0; i < segments.size(); ++i) segments[i]->pes.push_back(image.pe_count + pes[i]);
  image.pe_count += pes_used(pes);
}

std::vector<SegmentImage*> segments_in(std::span<LayerImage> layers) {
  std::vector<SegmentImage*> segments;
  for (LayerImage& layer : layers) {
    for (SegmentImage& segment : layer.segments) segments.push_back(&segment);
  }
  return segments;
}

/// The first copy of every layer. If time counts, a few more PEs are spent on it where there are
/// any.
std::vector<uint32_t> assign_first_copy(const std::vector<SegmentImage*>& segments,
                                        const Image& image) {
  const Config& config = image.config;
  std::vector<uint32_t> fewest = assign_pes(segments, config);
  const Objective objective = config.compiler.objective;
  if (config.compiler.placement != Placement::kPacked ||
      (objective != Objective::kTime && objective != Objective::kEdp)) {
    return fewest;
  }
  std::vector<size_t> layers;
  for (size_t l = 0; l < image.layers.size(); ++l)
    layers.insert(layers.end(), image.layers[l].segments.size(), l);
  std::vector<uint32_t> apart = assign_pes(segments, config, layers, pes_used(fewest));
  const auto exceeds = [&](int limit) { return limit > 0 && int64_t{pes_used(apart)} > limit; };
  return exceeds(config.arch.chip_pes) || exceeds(config.arch.chip_pe_budget) ? std::move(fewest)
                                                                              : std::move(apart);
}

/// OU slots that the layer's busiest PE walks for its share of the vectors.
uint64_t layer_time(const LayerImage& layer, uint64_t vectors) {
  std::map<uint32_t, uint64_t> load;
  uint64_t busiest = 0;
  for (const SegmentImage& segment : layer.segments) {
    for (const uint32_t pe : segment.pes)
      busiest = std::max(busiest, load[pe] += fullest_plane(segment));
  }
  return busiest * ceil_div(vectors, layer.copies());
}

/// Copies the slowest layer that can still gain and still fits, until none does.
void spend_pe_budget(Image& image, std::span<const uint64_t> vectors) {
  const auto budget = static_cast<uint32_t>(image.config.arch.chip_pe_budget);
  std::multimap<uint64_t, size_t, std::greater<>> slowest_first;
  for (size_t l = 0; l < image.layers.size(); ++l) {
    slowest_first.emplace(layer_time(image.layers[l], vectors[l]), l);
  }
  while (!slowest_first.empty() && image.pe_count < budget) {
    const size_t l = slowest_first.extract(slowest_first.begin()).mapped();
    LayerImage& layer = image.layers[l];
    const std::vector<SegmentImage*> segments = segments_in({&layer, 1});
    const std::vector<uint32_t> pes = assign_pes(segments, image.config);
    if (pes.empty() || layer.copies() >= vectors[l] || image.pe_count + pes_used(pes) > budget)
      continue;
    add_copy(segments, pes, image);
    slowest_first.emplace(layer_time(layer, vectors[l]), l);
  }
}

}  // namespace

uint32_t fullest_plane(const SegmentImage& segment) {
  return std::ranges::max_element(segment.planes, {}, &PlaneImage::ou_count)->ou_count;
}

PeRoom::PeRoom(const Architecture& arch) : entries_(arch.pe_segments) {
  const AddressMap map(arch);
  cus_.fill({static_cast<uint64_t>(arch.slots()),
             map.capacity_bytes(AddressMap::region_of(0, AddressMap::kRowTable)),
             map.capacity_bytes(AddressMap::region_of(0, AddressMap::kOutputTable))});
}

bool PeRoom::take(const SegmentImage& segment) {
  if (entries_ == 0) return false;
  for (size_t cu = 0; cu < segment.planes.size(); ++cu) {
    const PlaneImage& plane = segment.planes[cu];
    if (plane.ou_count > cus_[cu].slots || plane.row_table.bytes().size() > cus_[cu].row_bytes ||
        plane.output_table.bytes().size() > cus_[cu].output_bytes) {
      return false;
    }
  }
  --entries_;
  for (size_t cu = 0; cu < segment.planes.size(); ++cu) {
    const PlaneImage& plane = segment.planes[cu];
    cus_[cu].slots -= plane.ou_count;
    cus_[cu].row_bytes -= plane.row_table.bytes().size();
    cus_[cu].output_bytes -= plane.output_table.bytes().size();
  }
  return true;
}

uint32_t fewest_pes(Image& image) {
  return pes_used(assign_pes(segments_in(image.layers), image.config));
}

uint32_t pes_to_use(const Image& image, uint32_t fewest) {
  const auto budget = static_cast<uint32_t>(image.config.arch.chip_pe_budget);
  if (budget == 0 || budget >= fewest) return std::max(budget, fewest);
  throw InputError("{}: needs {} PEs without any copies, but chip.pe_budget is {}: {} too few",
                   image.source, fewest, budget, fewest - budget);
}

void place_segments(Image& image, std::span<const uint64_t> vectors) {
  const std::vector<SegmentImage*> segments = segments_in(image.layers);
  for (SegmentImage* segment : segments) segment->pes.clear();
  image.pe_count = 0;
  add_copy(segments, assign_first_copy(segments, image), image);
  if (pes_to_use(image, image.pe_count) > image.pe_count) spend_pe_budget(image, vectors);
}

uint64_t cluster_sram_bytes(const Image& image) {
  const auto given = static_cast<uint64_t>(image.config.mesh.sram_bytes);
  return given > 0 ? given : std::ranges::max(image.schedule->sram_bytes);
}

void require_chip_holds(const Image& image) {
  const auto available = static_cast<uint32_t>(image.config.arch.chip_pes);
  if (available > 0 && available < image.pe_count) {
    throw InputError("{}: needs {} PEs, but chip.pes is {}", image.source, image.pe_count,
                     available);
  }
  if (!image.schedule) return;
  const uint64_t needed = std::ranges::max(image.schedule->sram_bytes);
  if (const uint64_t given = cluster_sram_bytes(image); given < needed) {
    throw InputError(
        "{}: the fullest cluster needs {} bytes of SRAM, but mesh.sram_bytes is {}: {} too few",
        image.source, needed, given, needed - given);
  }
}

}  // namespace bitfold
