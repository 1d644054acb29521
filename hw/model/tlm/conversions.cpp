#include "hw/model/tlm/conversions.hpp"

#include <bit>
#include <cstring>
#include <limits>

#include "hw/spec/input_slices.hpp"

namespace bitfold::model {

void Conversions::begin_group(std::span<const uint16_t> rows) {
  group_rows_ = rows;
  group_listed_ = false;
}

void Conversions::add_column(const Reading& reading, const SlotCurrents& currents, int column,
                             std::span<const uint16_t> outputs) {
  // Rows outside the segment are never driven, and outputs outside it are lost.
  if (!std::exchange(group_listed_, true)) {
    const size_t before = list_.group_rows.size();
    std::ranges::copy_if(group_rows_, back_inserter(list_.group_rows),
                         [&](uint32_t row) { return row < segment_.rows; });
    list_.groups.push_back({static_cast<uint32_t>(list_.group_rows.size() - before), 0});
  }
  ++list_.groups.back().columns;
  const Current bias = reading.offset + (state_.arch.adc_scales() ? 0 : kStep / 2);
  ColumnList::Column listed{bias, reading.weight, reading.noise_place, 0, 0};
  int64_t magnitudes = 0;
  for (int row = 0; row < currents.rows; ++row) {
    const Current conductance = currents.net[row * currents.columns + column];
    if (conductance == 0 || group_rows_[row] >= segment_.rows) continue;
    list_.cell_rows.push_back(group_rows_[row]);
    list_.wide.push_back(conductance);
    magnitudes += std::abs(conductance);
    ++listed.cells;
  }
  for (const uint16_t output : outputs) {
    if (output >= segment_.cols) continue;
    list_.outputs.push_back(output);
    ++listed.outputs;
  }
  list_.columns.push_back(listed);
  has_offsets_ |= reading.offset != 0;
  largest_current_ =
      std::max(largest_current_, magnitudes * state_.arch.max_dac_level() + std::abs(bias));
}

void Conversions::finish() {
  const Architecture& arch = state_.arch;
  const int dropped_bits = state_.devices.analog() ? 0 : kCurrentFractionBits;
  const int64_t largest = largest_current_ + state_.devices.read_noise().largest();
  const int64_t largest_code = std::min<int64_t>(largest / kStep, arch.max_adc_code());
  list_.is_narrow = !arch.adc_scales() && largest >> dropped_bits <= INT16_MAX &&
                    largest_code * ((1 << arch.input_bits) - 1) <= INT16_MAX;
  if (list_.is_narrow) {
    list_.fraction_bits -= dropped_bits;
    for (ColumnList::Column& column : list_.columns) column.bias >>= dropped_bits;
    list_.narrow.resize(list_.wide.size());
    std::ranges::transform(list_.wide, list_.narrow.begin(),
                           [=](Current conductance) { return conductance >> dropped_bits; });
    list_.wide.clear();
  }
  // A chip keeps thousands of these lists.
  list_.wide.shrink_to_fit();
  list_.columns.shrink_to_fit();
  list_.cell_rows.shrink_to_fit();
  list_.outputs.shrink_to_fit();
}

uint64_t Conversions::add_to(const Job& job, std::span<const uint8_t> inputs,
                             std::span<uint8_t> outputs) const {
  uint64_t clips = 0;
  for (size_t first = 0; !list_.columns.empty() && first < job.vectors;) {
    size_t count = std::min(kBlockVectors, job.vectors - first);
    if (state_.devices.read_noise().on())
      count = std::min(count, ReadNoise::kRunVectors - (job.tag + first) % ReadNoise::kRunVectors);
    clips += list_.is_narrow ? add_block<int16_t>(job, first, count, inputs, outputs)
                             : add_block<int32_t>(job, first, count, inputs, outputs);
    first += count;
  }
  return clips;
}

template <class Lane>
uint64_t Conversions::add_block(const Job& job, size_t first, size_t vectors,
                                std::span<const uint8_t> inputs, std::span<uint8_t> outputs) const {
  const Architecture& arch = state_.arch;
  const InputSlices cut(arch, job.signed_inputs);
  const size_t rows = segment_.rows;
  const size_t cols = segment_.cols;
  ConversionBlock<Lane> block{
      .vectors = vectors,
      .slices = std::popcount(cut.all()) > 4 ? 8U : 4U,
      .max_code = std::min<int32_t>(arch.max_adc_code(), std::numeric_limits<Lane>::max())};
  if (arch.adc_scales()) block.scale.emplace(arch);
  std::array<uint8_t, 8> masks{};
  alignas(64) std::array<Lane, 8 * kBlockVectors> active{};
  for (uint32_t rest = cut.all(), i = 0; rest != 0; rest &= rest - 1, ++i) {
    const int bit = block.slice_bits[i] = std::countr_zero(rest);
    block.slice_weights[i] =
        job.signed_inputs && bit == arch.input_bits - 1 ? -(1 << bit) : 1 << bit;
    masks[i] = cut.level(UINT8_MAX, bit);
    std::fill_n(&active[i * kBlockVectors], vectors, -1);
  }

  // One set for all PEs, so that it stays in the cache.
  thread_local AlignedVector<Lane> levels;
  thread_local AlignedVector<int32_t> sums;
  levels.resize(std::max(levels.size(), rows * block.slices * kBlockVectors));
  sums.assign(cols * kBlockVectors, 0);
  for (size_t row = 0; row < rows; ++row) {
    std::array<Lane, kBlockVectors> values{};
    for (size_t v = 0; v < vectors; ++v) values[v] = inputs[(first + v) * rows + row];
    for (size_t i = 0; i < block.slices; ++i) {
      std::ranges::transform(
          values, &levels[(row * block.slices + i) * kBlockVectors],
          [bit = block.slice_bits[i], mask = masks[i]](Lane value) { return value >> bit & mask; });
    }
  }
  block.levels = levels.data();
  block.sums = sums.data();

  const ReadNoise& noise = state_.devices.read_noise();
  if (noise.on()) {
    const uint32_t tag = job.tag + first;
    if constexpr (sizeof(Lane) == 2) {
      block.noise = &noise.table().narrow[tag % ReadNoise::kRunVectors];
    } else {
      block.noise = &noise.table().wide[tag % ReadNoise::kRunVectors];
    }
    block.noise_key = noise.key_of_run(tag);
  }
  if (noise.on() || has_offsets_) {
    block.active = active.data();
    block.skips_zeros = job.skip_zeros;
  }
  const uint64_t clips = convert_columns(list_, block);

  uint8_t* output = &outputs[first * cols * sizeof(uint32_t)];
  for (size_t v = 0; v < vectors; ++v) {
    for (size_t col = 0; col < cols; ++col, output += sizeof(uint32_t)) {
      uint32_t sum = 0;
      std::memcpy(&sum, output, sizeof sum);
      sum += block.sums[col * kBlockVectors + v];
      std::memcpy(output, &sum, sizeof sum);
    }
  }
  return clips;
}

}  // namespace bitfold::model
