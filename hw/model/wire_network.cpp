#include "hw/model/wire_network.hpp"

#include <algorithm>
#include <vector>

namespace bitfold::model {
namespace {

/// Works from the last row towards the ADCs. All that lies behind is kept as its Norton equivalent
/// at the bit lines: an admittance matrix, and for each word line the currents that it sources.
class NortonEquivalent {
 public:
  explicit NortonEquivalent(const WireNetwork& network)
      : network_(network),
        size_(network.columns),
        stride_(2 * size_ + network.rows),
        used_(2 * size_),
        matrix_(size_ * stride_),
        voltages_(size_ * (size_ + 1)),
        pivots_(size_) {}

  /// Connects one more word line through `cells`.
  void add_word_line(const double* cells) {
    solve_word_line(cells);
    for (size_t j = 0; j < size_; ++j) {
      const double* voltages = &voltages_[j * (size_ + 1)];
      double* admittances = line(j) + size_;
      for (size_t k = 0; k < size_; ++k) admittances[k] -= cells[j] * voltages[k];
      admittances[j] += cells[j];
      line(j)[used_] = cells[j] * voltages[size_];
    }
    ++used_;
  }

  /// Puts `segments` of wire into each bit line, which divides all by 1 + resistance x admittance.
  /// That matrix is positive definite, so Gauss-Jordan elimination needs no pivoting.
  void add_bit_line_segments(int segments) {
    const double resistance = segments * network_.segment_resistance;
    for (size_t j = 0; j < size_; ++j) {
      for (size_t k = 0; k < size_; ++k) line(j)[k] = (j == k) + resistance * line(j)[size_ + k];
    }
    for (size_t p = 0; p < size_; ++p) {
      double* __restrict pivot = line(p);
      const double inverse = 1 / pivot[p];
      for (size_t k = p + 1; k < used_; ++k) pivot[k] *= inverse;
      for (size_t j = 0; j < size_; ++j) {
        if (j == p) continue;
        double* __restrict other = line(j);
        const double factor = other[p];
        for (size_t k = p + 1; k < used_; ++k) other[k] -= factor * pivot[k];
      }
    }
  }

  /// Word lines count in the order in which they were added.
  double source(size_t word_line, size_t column) { return line(column)[2 * size_ + word_line]; }

 private:
  double* line(size_t column) { return &matrix_[column * stride_]; }

  /// Finds the word line's voltage at each cell, for a unit voltage on each bit line and then on
  /// the driver. Its equations are tridiagonal, and are scaled so that a segment conducts 1.
  void solve_word_line(const double* cells) {
    const size_t width = size_ + 1;
    const double lead = 1.0 / (network_.first_column + 1);
    std::ranges::fill(voltages_, 0);
    voltages_[size_] = lead;
    for (size_t j = 0; j < size_; ++j) {
      const double cell = cells[j] * network_.segment_resistance;
      double* here = &voltages_[j * width];
      here[j] = cell;
      pivots_[j] = 1 / (cell + (j == 0 ? lead : 1 - pivots_[j - 1]) + (j + 1 < size_));
      for (size_t k = 0; j > 0 && k < width; ++k) here[k] += (here - width)[k];
      for (size_t k = 0; k < width; ++k) here[k] *= pivots_[j];
    }
    for (size_t j = size_ - 1; j > 0; --j) {
      double* before = &voltages_[(j - 1) * width];
      for (size_t k = 0; k < width; ++k) before[k] += pivots_[j - 1] * before[width + k];
    }
  }

  const WireNetwork& network_;
  const size_t size_;
  const size_t stride_;
  size_t used_;
  std::vector<double> matrix_;  // For each bit line: scratch space, admittances, and sources.
  std::vector<double> voltages_;
  std::vector<double> pivots_;
};

}  // namespace

void add_wire_resistance(const WireNetwork& network, std::span<double> conductances) {
  NortonEquivalent behind(network);
  for (int row = network.rows - 1; row >= 0; --row) {
    behind.add_word_line(&conductances[row * network.columns]);
    behind.add_bit_line_segments(row > 0 ? 1 : network.first_row + 1);
  }
  for (int row = 0; row < network.rows; ++row) {
    for (int column = 0; column < network.columns; ++column)
      conductances[row * network.columns + column] = behind.source(network.rows - 1 - row, column);
  }
}

}  // namespace bitfold::model
