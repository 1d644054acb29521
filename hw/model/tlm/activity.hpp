#pragma once

#include <span>
#include <vector>

#include "hw/model/pe_state.hpp"
#include "hw/spec/input_slices.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold::model {

/// What the clocked blocks would count for a segment, from totals over each group of OUs.
class Activity {
 public:
  Activity(const PeState& state, const Job& job, std::span<const PlaneTables> planes);

  /// All counters but the ADC clips. Only with `job.skip_zeros` do the inputs matter.
  Counters of_vector(const Job& job, std::span<const uint8_t> inputs) const;

 private:
  struct GroupTotals {
    uint32_t first_row = 0;  // Into rows_.
    uint32_t rows = 0;
    uint32_t entry_bits = 0;
    uint32_t entry_faults = 0;
    uint32_t ous = 0;
    uint32_t beats = 0;
    uint32_t columns = 0;
    uint32_t outputs = 0;
    uint32_t record_bits = 0;
    uint32_t record_faults = 0;
    uint32_t band_changes = 0;
    uint32_t lane_changes = 0;
    int first_lane = 0;
    int last_lane = 0;
    uint64_t waits = 0;
  };

  /// Adds the events of one pass over the input slices `bits`, of which `negative` are subtracted.
  static void count_group(const GroupTotals& group, bool inner_loop, uint32_t bits,
                          uint32_t negative, Counters& counters);
  /// Returns the cycles that the CU takes, waits included.
  uint64_t count_plane(const Job& job, int cu, uint32_t vector_bits,
                       std::span<const uint8_t> inputs, Counters& counters) const;

  int input_bits_;
  InputSlices slices_;
  std::vector<std::vector<GroupTotals>> planes_;
  std::vector<uint16_t> rows_;
};

}  // namespace bitfold::model
