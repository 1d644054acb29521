#pragma once

#include <array>
#include <optional>

#include "hw/model/read_noise.hpp"
#include "hw/model/tlm/kernels.hpp"

namespace bitfold::model {

/// Stored columns, in flat arrays that the kernel reads from front to back.
struct ColumnList {
  struct Group {
    uint32_t rows;
    uint32_t columns;
  };
  struct Column {
    int32_t bias;  ///< The ADC's offset, and what makes a shift round.
    int32_t weight;
    uint32_t noise_place;
    uint16_t cells;
    uint16_t outputs;
  };

  std::vector<Group> groups;
  std::vector<uint16_t> group_rows;
  std::vector<Column> columns;
  std::vector<uint16_t> cell_rows;  ///< Of the cells that conduct.
  std::vector<uint16_t> outputs;
  /// Their conductances are in one of these. Twice as many narrow lanes fit a register.
  std::vector<int32_t> wide;
  std::vector<int16_t> narrow;
  bool is_narrow = false;
  int fraction_bits = kCurrentFractionBits;  ///< Of the conductances and biases.
};

/// A block of vectors on its way through a ColumnList. Each SIMD lane holds one vector, and each
/// register one slice.
template <class Lane>
struct ConversionBlock {
  size_t vectors = 0;
  size_t slices = 0;                ///< 4 or 8. Those that the inputs lack have a weight of 0.
  std::array<int, 8> slice_bits{};  ///< The lowest of each.
  std::array<Lane, 8> slice_weights{};
  const Lane* levels = nullptr;  ///< On the word lines: by row, slice and vector.
  /// By slice and vector: all ones if the activation takes place. Null if one that does not would
  /// read zero anyway.
  Lane* active = nullptr;
  bool skips_zeros = false;     ///< The kernel then fills `active` for each group.
  const Lane* noise = nullptr;  ///< The table, from the first vector's place in its run. Or null.
  uint64_t noise_key = 0;
  int32_t max_code = 0;
  std::optional<AdcScale> scale;  ///< Only with wide lanes.
  int32_t* sums = nullptr;        ///< By output and vector.
};

/// These return the number of clipped conversions.
uint64_t convert_columns(const ColumnList& list, const ConversionBlock<int16_t>& block);
uint64_t convert_columns(const ColumnList& list, const ConversionBlock<int32_t>& block);

}  // namespace bitfold::model
