#pragma once

#include <span>

#include "bitfold/spec/config.hpp"
#include "hw/spec/ou.hpp"
#include "sw/map/objective/cost.hpp"
#include "sw/map/objective/row_activity.hpp"

namespace bitfold {

/// As much as the cost of some equal OUs depends on, besides their rows.
struct OuShape {
  int count = 0;
  int columns = 0;
  int outputs = 0;
  double record_bits = 0;
};

/// Foretells the events that a PE will count for the parts of one tile, and has the cost model
/// price them. A plane's cycles are those of its CU.
class TileCosts {
 public:
  /// `config` must outlive the object.
  TileCosts(const Tile& tile, size_t layer_rows, const InputVectors& typical, const Config& config);

  const Config& config() const { return config_; }
  const RowActivity& activity() const { return activity_; }

  Cost of_group(std::span<const uint16_t> rows, double entry_bits,
                std::span<const OuShape> ous) const;

  /// The sum of its groups, with the index tables as they will be stored.
  Cost of_plane(std::span<const Ou> ous) const;

  /// The PE waits for the slowest of its CUs, and merges those that do anything.
  Cost of_segment(std::span<const Cost> planes) const;

  /// Of the host's list of the tile's rows, if it needs one.
  Cost of_row_list(size_t layer_rows) const;

 private:
  /// Picojoules for one of each event.
  struct EventPrices {
    explicit EventPrices(const Config& config);

    double activation, drive, conversion, addition, index_bit, wordline_load, mux_switch;
    double cu_cycle, busy_cycle;
  };

  Cost on_direct(const SliceShares& slices, double entry_bits, std::span<const OuShape> ous) const;
  Cost on_banked(const SliceShares& slices, int rows, double entry_bits,
                 std::span<const OuShape> ous) const;

  const Config& config_;
  int rows_;
  int cols_;
  int ports_;
  PeTiming timing_;
  EventPrices pj_;
  RowActivity activity_;
  double passes_;  // Of a direct CU over its row table, for each vector.
};

}  // namespace bitfold
