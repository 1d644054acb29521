#include "hw/model/tlm/equivalent_matrix.hpp"

#include <bit>
#include <cstring>

#include "common/arithmetic.hpp"

namespace bitfold::model {

EquivalentMatrix::Terms::Terms(const Architecture& arch)
    : stride_(std::bit_ceil<size_t>(arch.tile_cols())),
      sums_(std::bit_ceil<size_t>(arch.tile_rows()) * stride_) {}

void EquivalentMatrix::Terms::add_plane(const PeState& state, const Job& job, int cu,
                                        const PlaneTables& tables) {
  const Architecture& arch = state.arch;
  const int cell_bits = arch.cell_bits;
  const std::span<const uint8_t> cells = state.of_cu(cu, AddressMap::kCells).bytes();
  const auto weight = static_cast<uint32_t>(plane_weight(arch, job.segment, cu));
  const uint32_t level_mask = arch.max_cell();
  const int cells_per_read = 32 / cell_bits;
  std::vector<uint8_t> shifts(static_cast<size_t>(cells_per_read) * arch.fanout);
  for (const PlaneTables::Group& group : tables.groups) {
    const std::span<const uint16_t> rows = tables.rows_of(group);
    for (uint32_t ou = group.first_ou; ou < group.first_ou + group.ou_count; ++ou) {
      const PlaneTables::Record& record = tables.ous[ou];
      const SlotPosition slot =
          slot_position(arch, job.direction, job.segment.planes[cu].first_slot + ou);
      const uint16_t* outputs = &tables.outputs[record.first_output];
      for (int first = 0; first < record.column_count; first += cells_per_read) {
        size_t routes = 0;
        uint32_t flipped_cells = 0;
        for (int i = 0; i < std::min(cells_per_read, record.column_count - first); ++i) {
          const int fanout = tables.fanouts[record.first_column + first + i];
          for (int k = 0; k < fanout; ++k) shifts[routes++] = static_cast<uint8_t>(i * cell_bits);
          if (state.flipped(cu, slot, first + i)) flipped_cells |= level_mask << (i * cell_bits);
        }
        for (int row = 0; row < std::ssize(rows); ++row) {
          const uint32_t levels =
              read_bits(cells, crossbar_cell_address(arch, slot, row, first), 32) ^ flipped_cells;
          uint32_t* sums = &sums_[rows[row] * stride_];
          for (size_t i = 0; i < routes; ++i)
            sums[outputs[i]] += (levels >> shifts[i] & level_mask) * weight;
        }
        outputs += routes;
      }
    }
  }
}

EquivalentMatrix::EquivalentMatrix(const Terms& terms, const SegmentEntry& segment, int input_bits)
    : input_bits_(input_bits),
      row_pairs_(ceil_div(segment.rows, 2)),
      padded_cols_(ceil_div(segment.cols, kKernelLanes) * kKernelLanes) {
  // Returns whether any term needs more than its lower half.
  const auto pack = [&](AlignedVector<int16_t>& weights, int shift) {
    weights.resize(row_pairs_ * 2 * padded_cols_);
    uint32_t upper_halves = 0;
    for (size_t row = 0; row < segment.rows; ++row) {
      int16_t* packed = &weights[row / 2 * padded_cols_ * 2 + row % 2];
      for (size_t col = 0; col < segment.cols; ++col) {
        const uint32_t term = terms.row(row)[col];
        const uint32_t upper = term - static_cast<int16_t>(term);
        packed[col * 2] = static_cast<int16_t>(shift == 0 ? term : upper >> shift);
        upper_halves |= upper;
      }
    }
    return upper_halves != 0;
  };
  if (pack(weights_, 0)) pack(upper_weights_, 16);
}

void EquivalentMatrix::run(const Job& job, std::span<const uint8_t> inputs,
                           std::span<uint8_t> outputs) const {
  // One set for all PEs, so that it stays in the cache.
  thread_local AlignedVector<int16_t> values;
  thread_local AlignedVector<int32_t> sums;
  const size_t rows = job.segment.rows;
  values.resize(std::max(values.size(), job.vectors * row_pairs_ * 2));
  sums.resize(std::max(sums.size(), job.vectors * padded_cols_));

  const auto mask = static_cast<int16_t>((1 << input_bits_) - 1);
  const auto sign = static_cast<int16_t>(job.signed_inputs ? 1 << (input_bits_ - 1) : 0);
  for (size_t v = 0; v < job.vectors; ++v) {
    const uint8_t* __restrict from = &inputs[v * rows];
    int16_t* __restrict to = &values[v * row_pairs_ * 2];
    for (size_t row = 0; row < rows; ++row)
      to[row] = static_cast<int16_t>(((from[row] & mask) ^ sign) - sign);
  }
  multiply_row_pairs(values.data(), job.vectors, weights_.data(), row_pairs_, padded_cols_,
                     sums.data());
  if (!upper_weights_.empty()) {
    AlignedVector<int32_t> upper(job.vectors * padded_cols_);
    multiply_row_pairs(values.data(), job.vectors, upper_weights_.data(), row_pairs_, padded_cols_,
                       upper.data());
    for (size_t i = 0; i < upper.size(); ++i)
      sums[i] = static_cast<int32_t>(sums[i] + (static_cast<uint32_t>(upper[i]) << 16));
  }
  const size_t vector_bytes = job.segment.cols * sizeof(int32_t);
  for (size_t v = 0; v < job.vectors; ++v) {
    std::memcpy(&outputs[v * vector_bytes], &sums[v * padded_cols_], vector_bytes);
  }
}

}  // namespace bitfold::model
