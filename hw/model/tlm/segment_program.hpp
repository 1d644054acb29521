#pragma once

#include "hw/model/tlm/conversions.hpp"
#include "hw/model/tlm/equivalent_matrix.hpp"

namespace bitfold::model {

/// A segment's programmed state, translated once into something quick to run. Stored columns that
/// read right for every input go into a matrix, and only the others are converted one by one.
class SegmentProgram {
 public:
  SegmentProgram(const PeState& state, const Job& job, std::span<const PlaneTables> planes);

  /// Writes `job.vectors` x cols 32-bit sums. Returns the number of clipped conversions.
  uint64_t run(const Job& job, std::span<const uint8_t> inputs, std::span<uint8_t> outputs) const;

  /// What the job's activations draw together, or 0 if the PE does not measure it.
  uint64_t cell_current(const Job& job, std::span<const uint8_t> inputs) const;

 private:
  void add_analog_plane(const Job& job, int cu, const PlaneTables& tables,
                        EquivalentMatrix::Terms& terms);

  const PeState& state_;
  EquivalentMatrix matrix_;
  Conversions conversions_;
  std::vector<uint64_t> row_currents_;  // What an input of 1 draws in all OUs that take it.
};

}  // namespace bitfold::model
