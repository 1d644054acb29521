#include "hw/model/tlm/segment_program.hpp"

#include "hw/spec/input_slices.hpp"

namespace bitfold::model {
namespace {

/// Whether the ADC gives the sum of the column's levels, whatever the inputs and the noise.
bool always_reads_right(const PeState& state, const SlotCurrents& currents, int column,
                        Current offset) {
  const Architecture& arch = state.arch;
  int64_t levels = 0;
  int64_t excess = 0;
  int64_t lack = 0;
  for (int row = 0; row < currents.rows; ++row) {
    const int cell = row * currents.columns + column;
    const Current error = currents.net[cell] - currents.levels[cell] * kStep;
    levels += currents.levels[cell];
    excess += std::max(error, 0);
    lack += std::min(error, 0);
  }
  const int dac = arch.max_dac_level();
  const Current noise = state.devices.read_noise().largest();
  return !arch.adc_scales() && levels * dac <= arch.max_adc_code() &&
         offset + excess * dac + noise < kStep / 2 && offset + lack * dac - noise >= -kStep / 2;
}

}  // namespace

SegmentProgram::SegmentProgram(const PeState& state, const Job& job,
                               std::span<const PlaneTables> planes)
    : state_(state), conversions_(state, job) {
  const Architecture& arch = state.arch;
  if (state.devices.measures_current()) row_currents_.resize(job.segment.rows);
  // Flipping keeps the sums in range only as long as the cells are what the driver wrote.
  const bool linear =
      state.devices.digital() && !arch.adc_scales() && arch.full_scale() <= arch.max_adc_code();
  EquivalentMatrix::Terms terms(arch);
  for (int cu = 0; cu < std::ssize(planes); ++cu) {
    if (linear) {
      terms.add_plane(state, job, cu, planes[cu]);
    } else {
      add_analog_plane(job, cu, planes[cu], terms);
    }
  }
  matrix_ = EquivalentMatrix(terms, job.segment, arch.input_bits);
  conversions_.finish();
}

void SegmentProgram::add_analog_plane(const Job& job, int cu, const PlaneTables& tables,
                                      EquivalentMatrix::Terms& terms) {
  const Architecture& arch = state_.arch;
  const int32_t weight = plane_weight(arch, job.segment, cu);
  std::vector<Current> offsets(arch.ou_width);
  for (int column = 0; column < arch.ou_width; ++column)
    offsets[column] = state_.devices.adc_offset(cu, column % arch.adcs());
  SlotCurrents currents;
  for (const PlaneTables::Group& group : tables.groups) {
    const std::span<const uint16_t> rows = tables.rows_of(group);
    conversions_.begin_group(rows);
    for (uint32_t ou = group.first_ou; ou < group.first_ou + group.ou_count; ++ou) {
      const PlaneTables::Record& record = tables.ous[ou];
      const auto slot = static_cast<int>(job.segment.planes[cu].first_slot + ou);
      const SlotPosition position = slot_position(arch, job.direction, slot);
      currents.rows = group.row_count;
      currents.columns = record.column_count;
      state_.devices.read_slot(cu, position, state_.of_cu(cu, AddressMap::kCells), currents);
      for (size_t row = 0; row < rows.size(); ++row) {
        if (rows[row] < row_currents_.size()) row_currents_[rows[row]] += currents.drawn[row];
      }
      const uint16_t* first_output = &tables.outputs[record.first_output];
      for (int column = 0; column < record.column_count; ++column) {
        const std::span outputs(first_output, tables.fanouts[record.first_column + column]);
        first_output += outputs.size();
        // A flipped column is worth what a column of full cells would sum to, less its code.
        const bool flipped = state_.flipped(cu, position, column);
        const int32_t code_weight = flipped ? -weight : weight;
        const bool right = always_reads_right(state_, currents, column, offsets[column]);
        for (size_t row = 0; (right || flipped) && row < rows.size(); ++row) {
          const int level = right ? currents.levels[row * currents.columns + column] : 0;
          const int term = level * code_weight + (flipped ? arch.max_cell() * weight : 0);
          for (const uint16_t output : outputs) terms.add(rows[row], output, term);
        }
        if (right) continue;
        conversions_.add_column(
            {offsets[column], code_weight, ReadNoise::place_of(arch, cu, slot, column)}, currents,
            column, outputs);
      }
    }
  }
}

uint64_t SegmentProgram::run(const Job& job, std::span<const uint8_t> inputs,
                             std::span<uint8_t> outputs) const {
  matrix_.run(job, inputs, outputs);
  return conversions_.add_to(job, inputs, outputs);
}

uint64_t SegmentProgram::cell_current(const Job& job, std::span<const uint8_t> inputs) const {
  if (row_currents_.empty()) return 0;
  const InputSlices slices(state_.arch, job.signed_inputs);
  std::array<uint16_t, 256> level_sums{};
  for (size_t input = 0; input < level_sums.size(); ++input) {
    for (int slice = 0; slice < state_.arch.input_bits; ++slice)
      level_sums[input] += slices.level(input, slice);
  }
  uint64_t current = 0;
  for (size_t v = 0; v < job.vectors; ++v) {
    for (size_t row = 0; row < row_currents_.size(); ++row)
      current += row_currents_[row] * level_sums[inputs[v * row_currents_.size() + row]];
  }
  return current;
}

}  // namespace bitfold::model
