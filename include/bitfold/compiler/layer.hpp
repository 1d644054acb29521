#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace bitfold {

/// A K x N integer matrix: inputs on rows, outputs on columns. With several groups it is block
/// diagonal, and only the blocks are stored.
struct WeightMatrix {
  size_t group_rows = 0;
  size_t cols = 0;
  size_t groups = 1;
  std::vector<int8_t> values;  ///< group_rows x cols, row by row.

  size_t rows() const { return group_rows * groups; }
  size_t group_cols() const { return cols / groups; }

  /// An element of the whole matrix: zero outside the blocks.
  int at(size_t row, size_t col) const;

  bool operator==(const WeightMatrix&) const = default;
};

/// A product with constant weights: the work that goes to the PEs.
struct Layer {
  std::string name;
  std::string op;  ///< The operator that it came from.
  WeightMatrix weights;
  uint64_t vectors_per_sample = 1;  ///< An estimate where the data decides how often it runs.
  int weight_bits = 0;              ///< Planes to map it to. 0: as many as the chip has.
  int input_bits = 0;               ///< 0: as many as the chip takes.
};

/// The rows and columns of a layer's matrix that are mapped together. An OU's indices count
/// into these lists.
struct Tile {
  std::vector<uint32_t> rows;
  std::vector<uint32_t> cols;

  bool operator==(const Tile&) const = default;
};

/// Input vectors of one layer, row by row, K bytes each. Signed values are int8.
struct InputVectors {
  std::span<const uint8_t> values;
  size_t count = 0;
  bool is_signed = false;
};

/// Whatever computes a network's products: the accelerator, or the integer reference.
class ProductEngine {
 public:
  virtual ~ProductEngine() = default;

  /// Overwrites `sums` (count x N) with inputs times the weights of layer number `layer`.
  virtual void multiply(size_t layer, const InputVectors& inputs, std::span<int32_t> sums) = 0;
};

}  // namespace bitfold
