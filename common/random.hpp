#pragma once

#include <cstdint>
#include <initializer_list>

namespace bitfold {

/// SplitMix64 (Steele, Lea and Flood, 2014). The standard distributions differ between libraries,
/// and a seed must give the same image everywhere.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  /// A stream of its own for each list of keys, whatever the order in which work is done.
  static Random keyed(std::initializer_list<uint64_t> keys) {
    uint64_t state = 0;
    for (const uint64_t key : keys) state = Random(state ^ key).next();
    return Random(state);
  }

  uint64_t next() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  uint32_t below(uint32_t bound) { return static_cast<uint32_t>(((next() >> 32) * bound) >> 32); }

  /// In [0, 1).
  double unit() { return static_cast<double>(next() >> 11) * 0x1p-53; }

 private:
  uint64_t state_;
};

}  // namespace bitfold
