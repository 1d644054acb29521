#include "bitfold/compiler/driver.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "bitfold/common/error.hpp"
#include "bitfold/spec/registers.hpp"
#include "common/arithmetic.hpp"
#include "common/text.hpp"
#include "hw/spec/cell_figures.hpp"
#include "sw/emit/image_checks.hpp"
#include "sw/runtime/loader.hpp"
#include "sw/runtime/product_tag.hpp"

namespace bitfold {
namespace {

const Image& checked(const Image& image) {
  check_image(image);
  return image;
}

/// The PE would drop the upper bits without a word.
void check_inputs_fit(std::span<const uint8_t> values, bool is_signed, int bits, size_t rows) {
  if (bits == 8) return;
  const int least = is_signed ? -(1 << (bits - 1)) : 0;
  const int most = least + (1 << bits) - 1;
  for (size_t i = 0; i < values.size(); ++i) {
    const int value = is_signed ? static_cast<int8_t>(values[i]) : values[i];
    if (value >= least && value <= most) continue;
    throw InputError("vector {}, row {}: {} does not fit inputs.bits = {} ({} to {})", i / rows,
                     i % rows, value, bits, least, most);
  }
}

}  // namespace

Driver::Driver(const Image& image, Bus& bus)
    : image_(checked(image)),
      map_(image.config.arch),
      bus_(bus),
      products_(image.layers.size()),
      work_(image.layers.size()),
      activity_(image.layers.size()),
      pe_counters_(image.pe_count),
      pe_cell_currents_(image.pe_count) {
  const std::vector<std::vector<PlacedSegment>> tables = segment_tables(image);
  for (uint32_t pe = 0; pe < image.pe_count; ++pe) {
    program_pe(bus, pe_base(map_, pe), image, tables[pe]);
    for (uint32_t entry = 0; entry < tables[pe].size(); ++entry) {
      const PlacedSegment& placed = tables[pe][entry];
      const LayerImage& layer = image.layers[placed.layer];
      const SegmentImage& segment = layer.segments[placed.segment];
      const Tile& tile = layer.tiles[segment.tile];
      PeWork& work = work_[placed.layer][pe];
      work.copy = placed.copy;
      work.entries.push_back({entry, &tile, is_run(tile.rows), is_run(tile.cols), segment.offset});
    }
  }
}

void Driver::set_first_sample(uint64_t sample, uint64_t samples) {
  if (samples == 0) throw InputError("set_first_sample: a pass has 1 sample or more");
  first_sample_ = sample;
  samples_ = samples;
  std::ranges::fill(products_, 0);
}

uint32_t Driver::next_tag(size_t layer, size_t vectors) {
  return product_tag(first_sample_ * (vectors / samples_), products_[layer]++);
}

void Driver::check_product(size_t layer_number, const InputVectors& inputs, size_t sums) const {
  if (layer_number >= image_.layers.size()) {
    throw InputError("{}: no layer {}: it has {}, numbered from 0", image_.source, layer_number,
                     image_.layers.size());
  }
  const LayerImage& layer = image_.layers[layer_number];
  const auto require_room = [&](const char* what, size_t given, size_t each) {
    if (each == 0 || given / each >= inputs.count) return;
    throw InputError("{} vectors need {} {} each, but there are {} in all", inputs.count, each,
                     what, given);
  };
  try {
    require_room("inputs", inputs.values.size(), layer.rows);
    require_room("sums", sums, layer.cols);
    check_inputs_fit(inputs.values.first(inputs.count * layer.rows), inputs.is_signed,
                     image_.config.arch.input_bits, layer.rows);
  } catch (const InputError& error) {
    throw InputError("{}: layer '{}': {}", image_.source, printable(layer.name), error.what());
  }
}

std::span<uint8_t> Driver::staging_memory(size_t bytes) const {
  const std::span<uint8_t> memory = bus_.memory();
  if (memory.size() < bytes) {
    throw InputError(
        "Bus::memory() has {} bytes, but a job needs {}; AddressMap::region_bytes() "
        "is always enough",
        memory.size(), bytes);
  }
  return memory.first(bytes);
}

void Driver::multiply(size_t layer_number, const InputVectors& inputs, std::span<int32_t> sums) {
  check_product(layer_number, inputs, sums.size());
  const LayerImage& layer = image_.layers[layer_number];
  const Bus::Traffic before = bus_.traffic();
  const Product product{layer, inputs, sums, next_tag(layer_number, inputs.count)};
  std::ranges::fill(sums, 0);

  size_t working = 0;
  for (auto& [pe, work] : work_[layer_number]) {
    work.first_vector = inputs.count * work.copy / layer.copies();
    work.end_vector = inputs.count * (work.copy + 1) / layer.copies();
    work.jobs = work.entries.size() *
                ceil_div(work.end_vector - work.first_vector, image_.config.arch.pe_buffer_vectors);
    work.running = 0;
    if (work.jobs == 0) continue;
    load_job(pe, job_of(work, 0), product);
    start_job(pe, job_of(work, 0), product);
    ++working;
  }
  for (const auto& [pe, work] : work_[layer_number]) {
    if (image_.config.arch.banked() && work.jobs > 1) load_job(pe, job_of(work, 1), product);
  }

  while (working > 0) {
    const uint32_t pe = bus_.wait_for_interrupt();
    const auto found = work_[layer_number].find(pe);
    if (found == work_[layer_number].end() || found->second.running == found->second.jobs)
      throw InputError("Bus::wait_for_interrupt() gave PE {}, which has no job", pe);
    PeWork& work = found->second;
    activity_[layer_number].partial_sums += serve_interrupt(pe, work, product);
    working -= work.running == work.jobs;
  }
  account(layer_number, before);
}

size_t Driver::serve_interrupt(uint32_t pe, PeWork& work, const Product& product) {
  const size_t buffered = image_.config.arch.buffered_jobs();
  const size_t done = work.running++;
  const auto go_on = [&] {
    if (work.running < work.jobs) return start_job(pe, job_of(work, work.running), product);
    bus_.write_words(pe_base(map_, pe) + reg::kStatus.offset, reg::kDone.mask());
  };

  // With two buffers the next job is loaded already, and runs while the host serves the other.
  if (buffered > 1) go_on();
  const size_t additions =
      collect_job(pe, job_of(work, done), product) + subtract_offset(job_of(work, done), product);
  if (done + buffered < work.jobs) load_job(pe, job_of(work, done + buffered), product);
  if (buffered == 1) go_on();
  return additions;
}

Driver::Job Driver::job_of(const PeWork& work, size_t number) const {
  const size_t chunk = image_.config.arch.pe_buffer_vectors;
  const size_t first = work.first_vector + number / work.entries.size() * chunk;
  return {&work.entries[number % work.entries.size()], first,
          std::min(chunk, work.end_vector - first),
          static_cast<uint32_t>(number % image_.config.arch.buffered_jobs())};
}

uint64_t Driver::buffer_address(uint32_t pe, AddressMap::Region region, const Job& job) const {
  return pe_base(map_, pe) + map_.base(region) + job.buffer * map_.job_bytes(region);
}

void Driver::load_job(uint32_t pe, const Job& job, const Product& product) {
  const TableEntry& entry = *job.entry;
  const std::vector<uint32_t>& rows = entry.tile->rows;
  const size_t vectors = job.vectors;
  const std::span<uint8_t> staged = staging_memory(vectors * rows.size());
  for (size_t v = 0; v < vectors; ++v) {
    const uint8_t* from = &product.inputs.values[(job.first_vector + v) * product.layer.rows];
    uint8_t* to = &staged[v * rows.size()];
    if (entry.rows_are_run) {
      std::memcpy(to, from + rows.front(), rows.size());
    } else {
      std::ranges::transform(rows, to, [from](uint32_t row) { return from[row]; });
    }
  }
  bus_.write(buffer_address(pe, AddressMap::kInputs, job), staged);
}

void Driver::start_job(uint32_t pe, const Job& job, const Product& product) {
  const std::array<uint32_t, 5> mode_to_control{
      reg::mode(image_.config.arch, product.inputs.is_signed) | reg::kBuffer.with(job.buffer),
      job.entry->number, static_cast<uint32_t>(job.vectors),
      static_cast<uint32_t>(product.first_tag + job.first_vector), reg::kStart.mask()};
  bus_.write_words(pe_base(map_, pe) + reg::kMode.offset, mode_to_control);
}

size_t Driver::collect_job(uint32_t pe, const Job& job, const Product& product) {
  const TableEntry& entry = *job.entry;
  const std::vector<uint32_t>& cols = entry.tile->cols;
  const size_t width = cols.size();
  const size_t vectors = job.vectors;
  const std::span<uint8_t> staged = staging_memory(vectors * width * sizeof(uint32_t));
  bus_.read(buffer_address(pe, AddressMap::kOutputs, job), staged);
  for (size_t v = 0; v < vectors; ++v) {
    const auto partial = [from = &staged[v * width * sizeof(uint32_t)]](size_t i) {
      uint32_t value = 0;
      std::memcpy(&value, from + i * sizeof value, sizeof value);
      return value;
    };
    // Unsigned, because sums from broken tables may wrap.
    auto* to =
        reinterpret_cast<uint32_t*>(&product.sums[(job.first_vector + v) * product.layer.cols]);
    if (entry.cols_are_run) {
      to += cols.front();
      for (size_t i = 0; i < width; ++i) to[i] += partial(i);
    } else {
      for (size_t i = 0; i < width; ++i) to[cols[i]] += partial(i);
    }
  }
  return vectors * width;
}

size_t Driver::subtract_offset(const Job& job, const Product& product) {
  const TableEntry& entry = *job.entry;
  if (entry.offset == 0) return 0;
  const Tile& tile = *entry.tile;
  const int sign = product.inputs.is_signed ? 0x80 : 0;
  for (size_t v = job.first_vector; v < job.first_vector + job.vectors; ++v) {
    const uint8_t* vector = &product.inputs.values[v * product.layer.rows];
    int32_t total = 0;
    for (const uint32_t row : tile.rows) total += (vector[row] ^ sign) - sign;
    const uint32_t excess = entry.offset * static_cast<uint32_t>(total);
    auto* to = reinterpret_cast<uint32_t*>(&product.sums[v * product.layer.cols]);
    for (const uint32_t col : tile.cols) to[col] -= excess;
  }
  return job.vectors * (tile.rows.size() + tile.cols.size());
}

void Driver::account(size_t layer, const Bus::Traffic& before) {
  LayerActivity& activity = activity_[layer];
  const Bus::Traffic after = bus_.traffic();
  activity.cycles += after.cycles - before.cycles;
  activity.bus_cycles += after.busy_cycles - before.busy_cycles;
  activity.bus_bytes += after.bytes - before.bytes;
  uint64_t longest = 0;
  for (const auto& pe_work : work_[layer]) {
    Counters now;
    bus_.peek(pe_base(map_, pe_work.first) + reg::kCountersOffset,
              {reinterpret_cast<uint8_t*>(&now), sizeof now});
    const Counters spent = now.since(std::exchange(pe_counters_[pe_work.first], now));
    activity.counters.add(spent);
    if (image_.config.devices.read_volts > 0) {
      uint64_t current = 0;
      bus_.peek(pe_base(map_, pe_work.first) + kCellCurrentOffset,
                {reinterpret_cast<uint8_t*>(&current), sizeof current});
      activity.cell_current += current - std::exchange(pe_cell_currents_[pe_work.first], current);
    }
    longest = std::max(longest, spent.compute_cycles);
  }
  activity.compute_cycles += longest;
}

}  // namespace bitfold
