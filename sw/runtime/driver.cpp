#include "bitfold/sw/runtime/driver.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "bitfold/hw/spec/registers.hpp"
#include "bitfold/sw/runtime/loader.hpp"

namespace bitfold {

Driver::Driver(const Image& image, Bus& bus)
    : image_(image),
      map_(image.config.arch),
      bus_(bus),
      products_(image.layers.size()),
      routes_(image.layers.size()),
      activity_(image.layers.size()),
      pe_counters_(image.pe_count) {
  const std::vector<std::vector<Resident>> residents = residents_by_pe(image);
  for (uint32_t pe = 0; pe < image.pe_count; ++pe) {
    program_pe(bus, pe_base(map_, pe), image, residents[pe]);
    for (uint32_t entry = 0; entry < residents[pe].size(); ++entry) {
      const Resident& resident = residents[pe][entry];
      const LayerImage& layer = image.layers[resident.layer];
      const Tile& tile = layer.tiles[layer.segments[resident.segment].tile];
      Route& route = routes_[resident.layer][pe];
      route.copy = resident.copy;
      route.stops.push_back({entry, &tile, is_run(tile.rows), is_run(tile.cols)});
    }
  }
}

void Driver::set_first_sample(uint64_t sample, uint64_t samples) {
  first_sample_ = sample;
  samples_ = samples;
  std::ranges::fill(products_, 0);
}

uint32_t Driver::next_tag(size_t layer, size_t vectors) {
  // A layer may run several times for one sample, each time with noise of its own. Multiples of
  // 2^32 over the golden ratio stay far apart.
  constexpr uint32_t kStride = 0x9E3779B9;
  return static_cast<uint32_t>(first_sample_ * (vectors / samples_)) + kStride * products_[layer]++;
}

void Driver::multiply(size_t layer_number, const InputVectors& inputs, std::span<int32_t> sums) {
  const LayerImage& layer = image_.layers[layer_number];
  const Bus::Traffic before = bus_.traffic();
  const uint32_t tag = next_tag(layer_number, inputs.count);
  std::ranges::fill(sums, 0);

  size_t working = 0;
  for (auto& [pe, route] : routes_[layer_number]) {
    route.first_vector = inputs.count * route.copy / layer.copies();
    route.end_vector = inputs.count * (route.copy + 1) / layer.copies();
    if (chunk_size(route) == 0) continue;
    start_job(pe, route, layer, inputs, tag);
    ++working;
  }
  while (working > 0) {
    const uint32_t pe = bus_.wait_for_interrupt();
    Route& route = routes_[layer_number].at(pe);
    activity_[layer_number].partial_sums += collect_job(pe, route, layer, sums);
    route.next_stop = (route.next_stop + 1) % route.stops.size();
    if (route.next_stop == 0) route.first_vector += chunk_size(route);
    if (chunk_size(route) > 0) {
      start_job(pe, route, layer, inputs, tag);
    } else {
      bus_.write_words(pe_base(map_, pe) + reg::kStatus.offset, reg::kDone.mask());
      --working;
    }
  }
  account(layer_number, before);
}

size_t Driver::chunk_size(const Route& route) const {
  return std::min<size_t>(image_.config.arch.pe_buffer_vectors,
                          route.end_vector - route.first_vector);
}

void Driver::start_job(uint32_t pe, const Route& route, const LayerImage& layer,
                       const InputVectors& inputs, uint32_t first_tag) {
  const Stop& stop = route.stops[route.next_stop];
  const std::vector<uint32_t>& rows = stop.tile->rows;
  const size_t vectors = chunk_size(route);
  const std::span<uint8_t> staged = bus_.memory().first(vectors * rows.size());
  for (size_t v = 0; v < vectors; ++v) {
    const uint8_t* from = &inputs.values[(route.first_vector + v) * layer.rows];
    uint8_t* to = &staged[v * rows.size()];
    if (stop.rows_are_run) {
      std::memcpy(to, from + rows.front(), rows.size());
    } else {
      std::ranges::transform(rows, to, [from](uint32_t row) { return from[row]; });
    }
  }
  const uint64_t base = pe_base(map_, pe);
  bus_.write(base + map_.base(AddressMap::kInputs), staged);

  const auto tag = static_cast<uint32_t>(first_tag + route.first_vector);
  const std::array<uint32_t, 5> mode_to_control{reg::mode(image_.config.arch, inputs.is_signed),
                                                stop.entry, static_cast<uint32_t>(vectors), tag,
                                                reg::kStart.mask()};
  bus_.write_words(base + reg::kMode.offset, mode_to_control);
}

size_t Driver::collect_job(uint32_t pe, const Route& route, const LayerImage& layer,
                           std::span<int32_t> sums) {
  const Stop& stop = route.stops[route.next_stop];
  const std::vector<uint32_t>& cols = stop.tile->cols;
  const size_t width = cols.size();
  const size_t vectors = chunk_size(route);
  const std::span<uint8_t> staged = bus_.memory().first(vectors * width * sizeof(uint32_t));
  bus_.read(pe_base(map_, pe) + map_.base(AddressMap::kOutputs), staged);
  for (size_t v = 0; v < vectors; ++v) {
    const auto partial = [from = &staged[v * width * sizeof(uint32_t)]](size_t i) {
      uint32_t value = 0;
      std::memcpy(&value, from + i * sizeof value, sizeof value);
      return value;
    };
    // Unsigned, because sums from broken tables may wrap.
    auto* to = reinterpret_cast<uint32_t*>(&sums[(route.first_vector + v) * layer.cols]);
    if (stop.cols_are_run) {
      to += cols.front();
      for (size_t i = 0; i < width; ++i) to[i] += partial(i);
    } else {
      for (size_t i = 0; i < width; ++i) to[cols[i]] += partial(i);
    }
  }
  return vectors * width;
}

void Driver::account(size_t layer, const Bus::Traffic& before) {
  LayerActivity& activity = activity_[layer];
  const Bus::Traffic after = bus_.traffic();
  activity.cycles += after.cycles - before.cycles;
  activity.bus_cycles += after.busy_cycles - before.busy_cycles;
  activity.bus_bytes += after.bytes - before.bytes;
  uint64_t longest = 0;
  for (const auto& routed : routes_[layer]) {
    Counters now;
    bus_.peek(pe_base(map_, routed.first) + reg::kCountersOffset,
              {reinterpret_cast<uint8_t*>(&now), sizeof now});
    const Counters spent = now.since(std::exchange(pe_counters_[routed.first], now));
    activity.counters.add(spent);
    longest = std::max(longest, spent.compute_cycles);
  }
  activity.compute_cycles += longest;
}

}  // namespace bitfold
