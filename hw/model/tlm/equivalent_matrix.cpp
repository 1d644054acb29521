#include "hw/model/tlm/equivalent_matrix.hpp"

#include <bit>
#include <cstring>

#include "common/arithmetic.hpp"

namespace bitfold::model {
namespace {

/// A fixed number, so that the loops over rows unroll. Rows that an OU lacks add zero.
constexpr uint32_t kRowsAtOnce = 8;
using RowTerms = std::array<uint32_t, kRowsAtOnce>;

/// Reads what the cells of a plane are worth.
class CellTerms {
 public:
  CellTerms(const PeState& state, const Job& job, int cu)
      : state_(state), job_(job), cu_(cu), columns_(state.arch.ou_width) {}

  /// The terms of each stored column in `rows` rows of an OU. They last until the next call.
  const RowTerms* read(uint32_t ou, uint32_t first_row, uint32_t rows, int columns) {
    const Architecture& arch = state_.arch;
    const SlotPosition slot =
        slot_position(arch, job_.direction, job_.segment.planes[cu_].first_slot + ou);
    const std::span<const uint8_t> cells = state_.of_cu(cu_, AddressMap::kCells).bytes();
    const int cell_bits = arch.cell_bits;
    const uint64_t row_bits = uint64_t{1} * arch.crossbar_cols * cell_bits;
    const uint32_t level_mask = arch.max_cell();
    const int weight_shift = cu_ * cell_bits;
    const uint32_t negative = plane_weight(arch, job_.segment, cu_) < 0 ? ~0U : 0;
    for (int first = 0, end = 0; first < columns; first = end) {
      end = std::min(columns, first + cells_per_read_);
      uint32_t flipped = 0;
      for (int column = first; arch.flip_columns && column < end; ++column) {
        if (state_.flipped(cu_, slot, column))
          flipped |= level_mask << (column - first) * cell_bits;
      }
      const uint64_t address = crossbar_cell_address(arch, slot, first_row, first);
      RowTerms levels{};
      for (uint32_t i = 0; i < rows; ++i)
        levels[i] = read_bits(cells, address + i * row_bits, 32) ^ flipped;
      for (int column = first, shift = 0; column < end; ++column, shift += cell_bits) {
        uint32_t* terms = columns_[column].data();
#pragma GCC unroll 2  // More would keep it from being vectorised.
        for (uint32_t i = 0; i < kRowsAtOnce; ++i)
          terms[i] = (((levels[i] >> shift & level_mask) << weight_shift) ^ negative) - negative;
      }
    }
    return columns_.data();
  }

 private:
  const PeState& state_;
  const Job& job_;
  const int cu_;
  const int cells_per_read_ = 32 / state_.arch.cell_bits;
  std::vector<RowTerms> columns_;
};

}  // namespace

EquivalentMatrix::Terms::Terms(const Architecture& arch)
    : stride_(std::bit_ceil<size_t>(arch.tile_cols()) +
              16),  // A column then spreads over the cache.
      sums_(std::bit_ceil<size_t>(arch.tile_rows()) * stride_) {}

void EquivalentMatrix::Terms::add_plane(const PeState& state, const Job& job, int cu,
                                        const PlaneTables& tables) {
  CellTerms cells(state, job, cu);
  for (const PlaneTables::Group& group : tables.groups) {
    for (uint32_t first_row = 0; first_row < group.row_count; first_row += kRowsAtOnce) {
      const uint32_t rows = std::min(kRowsAtOnce, group.row_count - first_row);
      std::array<uint32_t*, kRowsAtOnce> sums{};
      for (uint32_t i = 0; i < kRowsAtOnce; ++i)
        sums[i] = &sums_[tables.rows[group.first_row + first_row + (i < rows ? i : 0)] * stride_];
      for (uint32_t ou = group.first_ou; ou < group.first_ou + group.ou_count; ++ou) {
        const PlaneTables::Record& record = tables.ous[ou];
        const RowTerms* column = cells.read(ou, first_row, rows, record.column_count);
        const uint16_t* fanout = &tables.fanouts[record.first_column];
        uint32_t fed = 0;
        // One loop without branches, since fan-outs cannot be predicted.
        for (const size_t output :
             std::span(&tables.outputs[record.first_output], record.output_count)) {
          for (uint32_t i = 0; i < kRowsAtOnce; ++i) sums[i][output] += (*column)[i];
          const uint32_t done = ++fed == *fanout;
          column += done;
          fanout += done;
          fed &= done - 1;
        }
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
