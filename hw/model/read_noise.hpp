#pragma once

#include <array>
#include <memory>
#include <vector>

#include "common/random.hpp"
#include "hw/model/current.hpp"

namespace bitfold::model {

/// The read noise of one PE. A value is the sum of kTerms entries of a shuffled table of normal
/// values, at random places. The next vector takes the entries behind them, so that SIMD code
/// draws for many vectors with kTerms loads.
class ReadNoise {
 public:
  static constexpr int kTerms = 3;
  static constexpr uint32_t kTableSize = 8192;
  /// Vectors that take neighbouring entries. Their tags differ only in the low bits.
  static constexpr uint32_t kRunVectors = 1024;

  /// It goes on past kTableSize with its own start, so that no run has to wrap around.
  struct Table {
    double deviation_steps = 0;
    Current largest_sum = 0;
    std::vector<int32_t> wide;
    std::vector<int16_t> narrow;  ///< The same, if `largest_sum` fits.
  };

  ReadNoise(double deviation_steps, uint64_t seed);

  bool on() const { return table_ != nullptr; }
  Current largest() const { return on() ? table_->largest_sum : 0; }
  const Table& table() const { return *table_; }

  /// Names the conversions of one bit line of one slot.
  static uint32_t place_of(const Architecture& arch, int cu, int slot, int column) {
    return (slot * arch.ou_width + column) * arch.cus() + cu;
  }

  uint64_t key_of_run(uint32_t vector_tag) const {
    return Random::keyed({seed_, vector_tag / kRunVectors}).next();
  }

  /// The entries of the run's first vector.
  static std::array<uint32_t, kTerms> entries(uint64_t run_key, uint32_t place, int slice) {
    constexpr uint64_t kStride = 0x9e3779b97f4a7c15;  // SplitMix64's own.
    const uint64_t bits = Random(run_key + (uint64_t{place} * 8 + slice) * kStride).next();
    const auto entry = [bits](int term) {
      return static_cast<uint32_t>(bits >> (16 * term)) % kTableSize;
    };
    return {entry(0), entry(1), entry(2)};
  }

  Current at(uint32_t place, uint32_t vector_tag, int slice) const;

 private:
  uint64_t seed_;
  std::shared_ptr<const Table> table_;
};

}  // namespace bitfold::model
