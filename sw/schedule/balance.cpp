#include "sw/schedule/balance.hpp"

#include <cmath>
#include <numeric>
#include <optional>

#include "bitfold/common/error.hpp"
#include "hw/spec/cluster_program.hpp"
#include "sw/emit/placement.hpp"

namespace bitfold {
namespace {

Deal deal_to(uint64_t copies, const LayerDemand& demand, const Architecture& arch) {
  if (copies > demand.vectors) {
    const double share = static_cast<double>(demand.vectors) / static_cast<double>(copies);
    return {1, std::vector(copies, Deal::Share{share, share})};
  }
  const uint64_t most = std::min<uint64_t>(demand.product_vectors, arch.pe_buffer_vectors);
  Deal deal{static_cast<uint32_t>(
                std::clamp<uint64_t>(demand.vectors / (copies * demand.chunks_of_a_copy), 1, most)),
            std::vector<Deal::Share>(copies)};
  uint64_t turn = 0;
  for (uint64_t left = demand.vectors; left > 0;) {
    const Chunks chunks(std::min(left, demand.product_vectors), deal.chunk_vectors);
    for (uint64_t chunk = 0; chunk < chunks.count; ++chunk) {
      Deal::Share& share = deal.copies[turn++ % copies];
      share.jobs += 1;
      share.vectors += static_cast<double>(chunks.size(chunk));
    }
    left -= chunks.vectors;
  }
  return deal;
}

double longest_share(const Deal& deal, const LayerDemand& demand) {
  const Deal::Share& most = *std::ranges::max_element(deal.copies, {}, &Deal::Share::vectors);
  return demand.slowest(most.jobs, most.vectors);
}

/// The fewest copies with which no segment takes longer than `cycles`, or else the most.
Deal deal_within(double cycles, const LayerDemand& demand, const Architecture& arch) {
  const auto vectors = static_cast<double>(demand.vectors);
  auto copies = static_cast<uint64_t>(std::clamp(std::ceil(demand.slowest(0, vectors) / cycles),
                                                 1.0, static_cast<double>(demand.most_copies)));
  while (true) {
    Deal deal = deal_to(copies, demand, arch);
    if (copies == demand.most_copies || longest_share(deal, demand) <= cycles) return deal;
    copies = std::min(demand.most_copies, copies + 1 + copies / 32);
  }
}

constexpr double kHeavyShare = 0.1;

struct Strategy {
  bool keeps_copies_together;
  /// A layer of small segments gets so many times the copies that it needs, to fill gaps.
  int fineness;
};

/// One try at placing everything so that no PE works for more than a given time.
class Packing {
 public:
  Packing(const Image& image, const std::vector<LayerDemand>& demands, uint32_t most_pes)
      : image_(image), demands_(demands), most_pes_(most_pes), empty_{PeRoom(image.config.arch)} {}

  bool pack(double cycles, const Strategy& strategy) {
    limit_ = cycles;
    list_items(strategy);
    std::vector<Item*> fillers;
    for (Item& item : items_) {
      const uint32_t cluster_pes = image_.config.mesh.cluster_pes;
      item.pe = std::max<uint32_t>(pes_.size() / cluster_pes, 1) * cluster_pes - cluster_pes;
      if (!strategy.keeps_copies_together || item.fills_gaps) {
        fillers.push_back(&item);
      } else if (!place_beside_its_copy(item) && !place(item, item.pe, false)) {
        return false;
      }
    }
    std::ranges::stable_sort(fillers, std::greater(), [](const Item* item) { return item->size; });
    return std::ranges::all_of(fillers, [&](Item* item) { return place(*item, item->pe, true); });
  }

  double busiest() const { return pes_.empty() ? 0 : std::ranges::max(pes_, {}, &Pe::load).load; }

  Balance apply(Image& image) const {
    for (size_t l = 0; l < image.layers.size(); ++l) {
      for (SegmentImage& segment : image.layers[l].segments)
        segment.pes.assign(deals_[l].copies.size(), 0);
    }
    for (const Item& item : items_)
      image.layers[item.layer].segments[item.segment].pes[item.copy] = item.pe;
    image.pe_count = pes_.size();
    return {deals_, busiest()};
  }

 private:
  struct Item {
    uint32_t layer;
    uint32_t copy;
    uint32_t segment;
    uint32_t size;
    double load;
    bool fills_gaps;  // Its layer has so little to do that it may lie anywhere.
    bool is_heavy;    // Its sums would keep a link busy for much of the time.
    uint32_t pe = 0;
  };
  struct Pe {
    PeRoom room;
    double load = 0;
    std::vector<const Item*> items{};
  };

  void list_items(const Strategy& strategy) {
    const Architecture& arch = image_.config.arch;
    for (uint32_t l = 0; l < demands_.size(); ++l) {
      const std::vector<SegmentImage>& segments = image_.layers[l].segments;
      std::vector<uint32_t> order(segments.size());
      std::iota(order.begin(), order.end(), 0);
      std::ranges::stable_sort(order, std::greater(),
                               [&](uint32_t s) { return fullest_plane(segments[s]); });
      const bool small = !order.empty() && std::cmp_less_equal(fullest_plane(segments[order[0]]) *
                                                                   strategy.fineness * 2,
                                                               arch.slots());
      const Deal& deal = deals_.emplace_back(
          deal_within(limit_ / (small ? strategy.fineness : 1), demands_[l], arch));
      const bool fills_gaps =
          deal.copies.size() == 1 && longest_share(deal, demands_[l]) <= limit_ / 4;
      const double sum_bytes =
          static_cast<double>(demands_[l].vectors * image_.layers[l].cols * sizeof(int32_t));
      const bool is_heavy =
          sum_bytes / image_.config.mesh.link_bytes_per_cycle > limit_ * kHeavyShare;
      for (uint32_t copy = 0; copy < deal.copies.size(); ++copy) {
        for (const uint32_t s : order) {
          items_.push_back(
              {l, copy, s, fullest_plane(segments[s]),
               demands_[l].segments[s].of(deal.copies[copy].jobs, deal.copies[copy].vectors),
               fills_gaps, is_heavy});
        }
      }
    }
  }

  bool take(uint32_t number, Item& item) {
    Pe& pe = pes_[number];
    if (!pe.items.empty() &&
        (pe.load + item.load > limit_ || image_.config.compiler.placement == Placement::kSpread)) {
      return false;
    }
    // The driver, which can run any image, gives a PE the vectors of one copy.
    const auto is_other_copy = [&](const Item* held) {
      return held->layer == item.layer && held->copy != item.copy;
    };
    if (std::ranges::any_of(pe.items, is_other_copy) ||
        !pe.room.take(image_.layers[item.layer].segments[item.segment])) {
      return false;
    }
    pe.load += item.load;
    pe.items.push_back(&item);
    item.pe = number;
    return true;
  }

  /// Each further cluster that a copy reaches is sent its vectors, and sends sums back.
  bool place_beside_its_copy(Item& item) {
    if (&item == items_.data()) return false;
    const Item& before = *(&item - 1);
    if (before.layer != item.layer || before.copy != item.copy) return false;
    const uint32_t size = image_.config.mesh.cluster_pes;
    const uint32_t first = before.pe / size * size;
    for (uint32_t pe = first; pe < std::min(first + size, most_pes_); ++pe) {
      if (pe == pes_.size()) {
        if (!item.is_heavy) return false;
        pes_.push_back(empty_);
      }
      if (take(pe, item)) return true;
    }
    return false;
  }

  /// In the first PE from `first` on that has room and time, or else in a new one.
  bool place(Item& item, uint32_t first, bool also_before) {
    for (uint32_t pe = first; pe < pes_.size(); ++pe) {
      if (take(pe, item)) return true;
    }
    for (uint32_t pe = first; also_before && pe-- > 0;) {
      if (take(pe, item)) return true;
    }
    if (pes_.size() == most_pes_) return false;
    pes_.push_back(empty_);
    return take(pes_.size() - 1, item);
  }

  const Image& image_;
  const std::vector<LayerDemand>& demands_;
  const uint32_t most_pes_;
  const Pe empty_;
  double limit_ = 0;
  std::vector<Deal> deals_;
  std::vector<Item> items_;
  std::vector<Pe> pes_;
};

}  // namespace

double LayerDemand::slowest(double jobs, double count) const {
  double most = 0;
  for (const SegmentTime& segment : segments) most = std::max(most, segment.of(jobs, count));
  return most;
}

Balance balance_pes(Image& image, const std::vector<LayerDemand>& demands, uint32_t pes,
                    double least_cycles, bool keeps_copies_together) {
  double all_cycles = 1;
  for (const LayerDemand& demand : demands) {
    const auto vectors = static_cast<double>(demand.vectors);
    for (const SegmentTime& segment : demand.segments) all_cycles += segment.of(vectors, vectors);
  }
  // With all the time in the world it packs as the bus chip does, which is known to fit.
  auto best = std::make_unique<Packing>(image, demands, pes);
  if (!best->pack(2 * all_cycles, {false, 1})) throw std::logic_error("the segments do not fit");

  constexpr double kResolution = 1.01;
  double high = std::max(2 * all_cycles, 2 * least_cycles);
  for (const int fineness : {1, 2}) {
    for (double low = std::max(least_cycles, 1.0); high > low * kResolution;) {
      const double cycles = std::sqrt(low * high);
      auto packing = std::make_unique<Packing>(image, demands, pes);
      const bool fits = packing->pack(cycles, {keeps_copies_together, fineness});
      (fits ? high : low) = cycles;
      if (fits && packing->busiest() < best->busiest() * kResolution) best = std::move(packing);
    }
    // Finer copies make more jobs, so they have to gain something.
    high *= 0.97;
  }
  return best->apply(image);
}

}  // namespace bitfold
