#pragma once

#include <string_view>

#include "bitfold/spec/config.hpp"
#include "hw/cost/cost_model.hpp"
#include "hw/cost/node_scaling.hpp"

namespace bitfold {

/// An energy, an area or a factor, and how much of it rests on assumed figures.
struct Amount {
  double total = 0;
  double assumed = 0;

  Amount operator+(const Amount& other) const {
    return {total + other.total, assumed + other.assumed};
  }
  Amount operator*(double count) const { return {total * count, assumed * count}; }
  Amount operator/(double count) const { return {total / count, assumed / count}; }

  /// Only the product of the two sourced parts has a source.
  Amount operator*(const Amount& other) const {
    const double product = total * other.total;
    return {product, product - (total - assumed) * (other.total - other.assumed)};
  }
};

/// The same amount, if the figure stands in for one that the table lacks.
inline Amount as_assumed(const Amount& amount) {
  return {amount.total, amount.total};
}

inline Share share_of(std::string_view component, const Amount& amount) {
  return {component, amount.total, amount.assumed};
}

/// The figures of a technology table at the node that it is scaled to, each marked as sourced or
/// assumed, and the factors that fit them to the architecture's sizes.
class Prices {
 public:
  /// `config` must outlive the object.
  explicit Prices(const Config& config);

  /// `field` is one of technology_figures().
  Amount operator[](double Technology::*field) const;

  /// The picojoules of a power that is drawn for one cycle of `power.clock_ghz`.
  Amount for_one_cycle(const Amount& power_mw) const;

  /// Likewise for one read of a crossbar, which counts as one such cycle at least.
  Amount for_one_read(const Amount& power_mw) const;

  /// One ADC of the configured resolution.
  Amount adc_mw() const;
  Amount adc_um2() const;

  /// The configured DAC over a one-bit DAC, in power and in area.
  double dac_factor() const;

  /// Shifting and adding one result a cycle.
  Amount addition_mw() const;

  /// Reading or writing one byte of an SRAM.
  Amount sram_byte_pj(double capacity_bytes) const;

 private:
  /// A value that is assumed if the table says so of `key`.
  Amount resting_on(std::string_view key, double value) const;
  Amount adc_factor(int stated_bits, double (*survey_curve)(int)) const;

  const Config& config_;
  const Technology& technology_;
  bool rescaled_;
  NodeFactors node_;
};

}  // namespace bitfold
