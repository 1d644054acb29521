#include "hw/model/tlm/activity.hpp"

#include <algorithm>

#include "common/arithmetic.hpp"

namespace bitfold::model {

Activity::Activity(const PeState& state, const Job& job, std::span<const PlaneTables> planes)
    : arch_(state.arch) {
  for (uint32_t rest = InputSlices(arch_, job.signed_inputs).all(); rest != 0;
       rest &= ~passes_.back()) {
    passes_.push_back(job.inner_loop ? rest : rest & -rest);
  }
  const uint32_t ports = arch_.ports();
  std::vector<uint32_t> activation_cycles(arch_.ou_width + 1);
  for (int columns = 1; columns <= arch_.ou_width; ++columns)
    activation_cycles[columns] = state.timing.activation_cycles(arch_, columns);
  for (int cu = 0; cu < std::ssize(planes); ++cu) {
    Plane& plane = planes_.emplace_back(Plane{{arch_, job, cu, planes[cu]}});
    plane.stalls.reserve(plane.totals.groups.size());
    plane.slice_cycles.reserve(plane.totals.groups.size());
    for (const GroupTotals& group : plane.totals.groups) {
      uint32_t stalls = 0;
      uint64_t cycles = 0;
      for (const auto& record : std::span(&planes[cu].ous[group.first_ou], group.ous)) {
        const uint32_t beats = ceil_div(record.output_count, ports);
        stalls += beats - 1;
        cycles += std::max(beats, activation_cycles[record.column_count]);
      }
      plane.stalls.push_back(stalls);
      plane.slice_cycles.push_back(cycles);
    }
  }
}

Counters Activity::of_vectors(const Job& job, std::span<const uint8_t> inputs,
                              size_t vectors) const {
  thread_local LiveSlices slices;
  Counters counters{.vectors = vectors};
  for (size_t first = 0; first < vectors; first += kBlockVectors) {
    const size_t count = std::min(kBlockVectors, vectors - first);
    slices.load(arch_, job, inputs.subspan(first * job.segment.rows), count);
    count_block(job, slices, count, counters);
  }
  counters.busy_cycles = counters.compute_cycles + vectors * kPipelineLatency;
  return counters;
}

void Activity::count_block(const Job& job, const LiveSlices& slices, size_t vectors,
                           Counters& counters) const {
  PerVector<uint64_t> walks{};
  uint64_t all_walks = 0;
  for (size_t v = 0; v < vectors; ++v) {
    for (const uint8_t pass : passes_) walks[v] += (slices.of_vectors()[v] & pass) != 0;
    all_walks += walks[v];
  }
  thread_local std::vector<LiveGroup> live;
  PerVector<uint64_t> slowest{};
  for (size_t cu = 0; cu < planes_.size(); ++cu) {
    const Plane& plane = planes_[cu];
    slices.find(plane.totals, live);
    count_plane(job, plane, (job.segment.sign_mask >> cu & 1) != 0, all_walks, live, counters);
    counters.mux_switches -= count_lane_stays(plane.totals, live, job.inner_loop);
    const PerVector<uint64_t> further = further_cycles(plane.slice_cycles, live, job.inner_loop);
    for (size_t v = 0; v < vectors; ++v)
      slowest[v] = std::max(slowest[v], walks[v] * plane.totals.groups.size() + further[v]);
  }
  for (const uint64_t cycles : slowest) counters.compute_cycles += cycles;
}

void Activity::count_plane(const Job& job, const Plane& plane, bool negative, uint64_t walks,
                           std::span<const LiveGroup> live, Counters& counters) {
  Counters sum;
  for (size_t g = 0; g < plane.totals.groups.size(); ++g) {
    const GroupTotals& group = plane.totals.groups[g];
    const uint64_t repeats = live[g].activations;
    const uint64_t visits = job.inner_loop ? live[g].vectors : repeats;
    sum.row_index_bits += walks * group.entry_bits;
    sum.index_faults += walks * group.entry_faults + visits * group.record_faults;
    sum.skip_cycles += walks - visits;
    sum.stall_cycles += repeats * plane.stalls[g];
    sum.ou_activations += repeats * group.ous;
    sum.dac_drives += repeats * group.ous * group.rows;
    sum.adc_conversions += repeats * group.columns;
    sum.shift_adds += repeats * group.outputs;
    sum.subtractions += (negative ? repeats - live[g].signs : live[g].signs) * group.outputs;
    sum.wordline_loads += repeats * (job.inner_loop ? group.ous : 1 + group.band_changes);
    sum.output_index_bits += visits * group.record_bits;
    sum.mux_switches += visits * (1 + group.lane_changes);
  }
  sum.cu_cycles = sum.ou_activations + sum.stall_cycles + sum.skip_cycles;
  counters.add(sum);
}

}  // namespace bitfold::model
