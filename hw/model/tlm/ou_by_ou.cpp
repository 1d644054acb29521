#include "hw/model/tlm/ou_by_ou.hpp"

#include <array>
#include <bit>
#include <cstring>

#include "common/arithmetic.hpp"
#include "hw/model/tlm/kernels.hpp"
#include "hw/spec/input_slices.hpp"

namespace bitfold::model {
namespace {

constexpr size_t kVectorsPerSweep = 32;

std::vector<int> bits_in(uint32_t mask) {
  std::vector<int> bits;
  for (; mask != 0; mask &= mask - 1) bits.push_back(std::countr_zero(mask));
  return bits;
}

/// One walk over a segment's OUs for a few vectors. The activations are the input slices of the
/// first vector, then those of the second, and so on. A DAC of several bits is worked out as one
/// word line for each bit, through which the cell conducts once, twice, four times and so on.
class OuSweep {
 public:
  OuSweep(const PeState& state, const Job& job, size_t first_vector,
          std::span<const uint8_t> inputs)
      : state_(state),
        arch_(state.arch),
        job_(job),
        first_tag_(job.tag + first_vector),
        slices_(bits_in(InputSlices(arch_, job.signed_inputs).all())),
        vectors_(inputs.size() / job.segment.rows),
        used_(vectors_ * slices_.size()),
        padded_(ceil_div(used_, kKernelLanes) * kKernelLanes),
        // One spare row of each takes the indices that lie outside the segment.
        wordlines_((job.segment.rows + 1) * padded_ * arch_.dac_bits),
        sums_((job.segment.cols + 1) * padded_),
        active_(padded_),
        noise_(padded_),
        level_sums_(padded_),
        cells_(static_cast<size_t>(arch_.ou_height) * arch_.dac_bits),
        outputs_(arch_.fanout) {
    const size_t rows = job.segment.rows;
    const InputSlices cut(arch_, job.signed_inputs);
    const size_t count = slices_.size();
    for (int bit = 0; bit < arch_.dac_bits; ++bit) {
      // The bit of an input that this bit of the DAC takes in each slice, if the slice has one.
      std::array<int32_t, 8> masks{};
      for (size_t i = 0; i < count; ++i)
        masks[i] = (cut.level(UINT8_MAX, slices_[i]) & 1 << bit) << slices_[i];
      for (size_t row = 0; row < rows; ++row) {
        int32_t* driven = &wordlines_[(row * arch_.dac_bits + bit) * padded_];
        for (size_t v = 0; v < vectors_; ++v) {
          const int input = inputs[v * rows + row];
          for (size_t i = 0; i < count; ++i) *driven++ = (input & masks[i]) != 0 ? -1 : 0;
        }
      }
    }
    std::fill_n(active_.begin(), used_, -1);
  }

  uint64_t run_plane(int cu, const PlaneTables& tables) {
    offsets_.clear();
    for (int column = 0; column < arch_.ou_width; ++column)
      offsets_.push_back(state_.devices.adc_offset(cu, column % arch_.adcs()));
    uint64_t clips = 0;
    for (const PlaneTables::Group& group : tables.groups) {
      select_rows(tables.rows_of(group));
      for (uint32_t ou = group.first_ou; ou < group.first_ou + group.ou_count; ++ou) {
        clips += run_ou(cu, tables, ou);
      }
    }
    return clips;
  }

  /// Shifts and adds the input slices.
  void store(std::span<uint8_t> outputs) const {
    const size_t count = slices_.size();
    const uint32_t top_weight = (job_.signed_inputs ? ~0U : 1U) << slices_.back();
    for (size_t col = 0; col < job_.segment.cols; ++col) {
      for (size_t v = 0; v < vectors_; ++v) {
        const int32_t* by_slice = &sums_[col * padded_ + v * count];
        uint32_t total = static_cast<uint32_t>(by_slice[count - 1]) * top_weight;
        for (size_t i = 0; i + 1 < count; ++i)
          total += static_cast<uint32_t>(by_slice[i]) << slices_[i];
        std::memcpy(&outputs[(v * job_.segment.cols + col) * sizeof total], &total, sizeof total);
      }
    }
  }

 private:
  void select_rows(std::span<const uint16_t> rows) {
    group_wordlines_.clear();
    for (const uint32_t row : rows) {
      group_wordlines_.push_back(
          &wordlines_[std::min(row, job_.segment.rows) * padded_ * arch_.dac_bits]);
    }
    // Without analog errors a skipped activation would have given zero anyway.
    const bool skips_show = job_.skip_zeros && state_.devices.analog();
    if (!skips_show && !arch_.flip_columns) return;
    std::ranges::fill(level_sums_, 0);
    for (const int32_t* driven : group_wordlines_) {
      for (int bit = 0; bit < arch_.dac_bits; ++bit, driven += padded_) {
        for (size_t a = 0; a < used_; ++a) level_sums_[a] += driven[a] & 1 << bit;
      }
    }
    for (size_t a = 0; skips_show && a < used_; ++a) active_[a] = level_sums_[a] != 0 ? -1 : 0;
  }

  /// A flipped column is worth what a column of full cells would sum to, less its code.
  void add_full_column(int32_t weight, std::span<int32_t* const> outputs) const {
    const auto factor = static_cast<uint32_t>(weight * arch_.max_cell());
    for (int32_t* sums : outputs) {
      for (size_t a = 0; a < used_; ++a)
        sums[a] = static_cast<int32_t>(sums[a] + factor * level_sums_[a]);
    }
  }

  uint64_t run_ou(int cu, const PlaneTables& tables, uint32_t ou) {
    const PlaneTables::Record& record = tables.ous[ou];
    const auto slot = static_cast<int>(job_.segment.planes[cu].first_slot + ou);
    const SlotPosition position = slot_position(arch_, job_.direction, slot);
    const uint16_t* output = &tables.outputs[record.first_output];
    const int32_t weight = plane_weight(arch_, job_.segment, cu);
    uint64_t clips = 0;
    for (int column = 0; column < record.column_count; ++column) {
      const size_t fanout = tables.fanouts[record.first_column + column];
      for (size_t i = 0; i < fanout; ++i) {
        outputs_[i] = &sums_[std::min<uint32_t>(*output++, job_.segment.cols) * padded_];
      }
      const bool flipped = state_.flipped(cu, position, column);
      if (flipped) add_full_column(weight, {outputs_.data(), fanout});
      clips += convert_column({padded_,
                               conducting_cells(cu, position, column),
                               offsets_[column] + kStep / 2,
                               draw_noise(cu, slot, column),
                               active_.data(),
                               arch_.max_adc_code(),
                               flipped ? -weight : weight,
                               {outputs_.data(), fanout}});
    }
    return clips;
  }

  std::span<const DrivenCell> conducting_cells(int cu, SlotPosition position, int column) {
    const std::span<const uint8_t> levels = state_.of_cu(cu, AddressMap::kCells).bytes();
    const bool analog = state_.devices.analog();
    const int cell_bits = arch_.cell_bits;
    const uint64_t row_bits = static_cast<uint64_t>(arch_.crossbar_cols) * cell_bits;
    uint64_t address = crossbar_cell_address(arch_, position, 0, column);
    size_t count = 0;
    for (const int32_t* wordline : group_wordlines_) {
      const uint32_t level = read_bits(levels, address, cell_bits);
      const Current conductance = analog ? state_.devices.conductance(cu, address, level)
                                         : static_cast<Current>(level) * kStep;
      cells_[count] = {wordline, conductance};
      count += conductance != 0;
      address += row_bits;
    }
    const size_t cells = count;
    for (int bit = 1; bit < arch_.dac_bits; ++bit) {
      for (size_t i = 0; i < cells; ++i)
        cells_[count++] = {cells_[i].wordline + bit * padded_, cells_[i].conductance << bit};
    }
    return {cells_.data(), count};
  }

  const int32_t* draw_noise(int cu, int slot, int column) {
    if (!state_.devices.noisy()) return nullptr;
    const uint64_t stream = state_.devices.noise_stream(cu, slot, column);
    int32_t* noise = noise_.data();
    for (uint32_t v = 0; v < vectors_; ++v) {
      for (const int slice : slices_)
        *noise++ = state_.devices.read_noise(stream, first_tag_ + v, slice);
    }
    return noise_.data();
  }

  const PeState& state_;
  const Architecture& arch_;
  const Job& job_;
  const uint32_t first_tag_;
  const std::vector<int> slices_;
  const size_t vectors_;
  const size_t used_;
  const size_t padded_;
  AlignedVector<int32_t> wordlines_;
  AlignedVector<int32_t> sums_;
  AlignedVector<int32_t> active_;
  AlignedVector<int32_t> noise_;
  AlignedVector<int32_t> level_sums_;  // Of the group's rows.
  std::vector<DrivenCell> cells_;
  std::vector<int32_t*> outputs_;
  std::vector<const int32_t*> group_wordlines_;
  std::vector<Current> offsets_;
};

}  // namespace

uint64_t OuByOu::run(const Job& job, std::span<const uint8_t> inputs,
                     std::span<uint8_t> outputs) const {
  const size_t rows = job.segment.rows;
  uint64_t clips = 0;
  for (size_t first = 0; first < job.vectors; first += kVectorsPerSweep) {
    const size_t count = std::min(kVectorsPerSweep, job.vectors - first);
    OuSweep sweep(state_, job, first, inputs.subspan(first * rows, count * rows));
    for (int cu = 0; cu < std::ssize(planes_); ++cu) clips += sweep.run_plane(cu, planes_[cu]);
    sweep.store(outputs.subspan(first * job.segment.cols * sizeof(int32_t)));
  }
  return clips;
}

}  // namespace bitfold::model
