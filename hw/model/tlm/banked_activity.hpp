#pragma once

#include <map>

#include "hw/model/pe_state.hpp"
#include "hw/spec/input_slices.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold::model {

/// What the clocked blocks of the banked datapath would count for a job. Its stages overlap, so it
/// works out the cycle in which each OU enters them, but nothing of the cycles in between.
class BankedActivity {
 public:
  BankedActivity(const PeState& state, const Job& job, std::span<const PlaneTables> planes);

  /// All counters but the ADC clips. Only with `job.skip_zeros` do the inputs matter.
  Counters of_job(const Job& job, std::span<const uint8_t> inputs);

 private:
  struct Ou {
    uint32_t activation_cycles;
    uint32_t beats;
  };

  struct Group {
    uint32_t first_row = 0;  // Into Plane::rows.
    uint32_t rows = 0;
    uint32_t first_ou = 0;  // Into Plane::ous.
    uint32_t ous = 0;
    uint32_t gather_cycles = 0;
    uint32_t columns = 0;
    uint32_t outputs = 0;
    uint32_t record_bits = 0;
    uint32_t record_faults = 0;
    uint32_t lane_changes = 0;
    int first_lane = 0;
    int last_lane = 0;
  };

  struct Plane {
    std::vector<Group> groups;
    std::vector<Ou> ous;
    std::vector<uint16_t> rows;
    Counters every_vector;  // The row table, and the merge.
  };

  class CuSchedule;

  Counters schedule(const Job& job, std::span<const uint8_t> inputs) const;

  InputSlices slices_;
  uint32_t sign_slice_;
  std::vector<Plane> planes_;               // Those that have OUs.
  std::map<uint32_t, Counters> by_length_;  // Without skipping, jobs of one length count alike.
};

}  // namespace bitfold::model
