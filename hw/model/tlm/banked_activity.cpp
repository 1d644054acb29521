#include "hw/model/tlm/banked_activity.hpp"

#include "common/arithmetic.hpp"
#include "hw/model/tlm/banked_schedule.hpp"

namespace bitfold::model {

BankedActivity::BankedActivity(const PeState& state, const Job& job,
                               std::span<const PlaneTables> planes)
    : arch_(state.arch) {
  const uint64_t cols = job.segment.cols;
  const uint32_t ports = arch_.ports();
  for (int cu = 0; cu < std::ssize(planes); ++cu) {
    const std::vector<PlaneTables::Record>& records = planes[cu].ous;
    if (records.empty()) continue;
    BankedPlane& plane = planes_.emplace_back(BankedPlane{{arch_, job, cu, planes[cu]}});
    every_vector_.shift_adds += cols * ports;
    every_vector_.subtractions += cols * (job.segment.sign_mask >> cu & 1);
    plane.ous.reserve(records.size());
    // Before a plane's first OU comes its last, for the vector before.
    uint32_t routed_beats = ceil_div(records.back().output_count, ports);
    for (const PlaneTables::Record& record : records) {
      const uint32_t each = state.timing.activation_cycles(arch_, record.column_count);
      plane.ous.push_back({each, ceil_div(record.output_count, ports), routed_beats / each});
      plane.most_cycles += turn_cycles(uint64_t{each} * arch_.input_bits, routed_beats);
      routed_beats = plane.ous.back().beats;
    }
    for (const GroupTotals& group : plane.totals.groups) {
      every_vector_.row_index_bits += group.entry_bits;
      every_vector_.index_faults += group.entry_faults;
      plane.gather_cycles.push_back(ceil_div(group.rows, arch_.gather_ports()) +
                                    banked::kGatherLatency);
      plane.most_cycles += plane.gather_cycles.back();
    }
  }
}

Counters BankedActivity::of_job(const Job& job, std::span<const uint8_t> inputs) {
  if (job.skip_zeros) return schedule(job, inputs);
  const auto [known, fresh] = by_length_.try_emplace(job.vectors);
  if (fresh) known->second = schedule(job, inputs);
  return known->second;
}

Counters BankedActivity::schedule(const Job& job, std::span<const uint8_t> inputs) const {
  thread_local LiveSlices slices;
  thread_local std::array<std::vector<LiveGroup>, kMaxCus> live;
  const size_t rows = job.segment.rows;
  Counters counters{.vectors = job.vectors};
  VectorTimes times(job);
  std::vector<CuSchedule> cus;
  cus.reserve(planes_.size());
  for (size_t p = 0; p < planes_.size(); ++p)
    cus.emplace_back(planes_[p], live[p], times, counters);

  // Vector v - 2 has surely reached the routing stage once the first OU of v has entered, and only
  // the later OUs of v can have to wait for its merge.
  for (uint32_t v = 0; v < job.vectors + 2; ++v) {
    if (v < job.vectors && v % kBlockVectors == 0) {
      const size_t count = std::min<size_t>(kBlockVectors, job.vectors - v);
      slices.load(arch_, job, inputs.subspan(v * rows), count);
      for (CuSchedule& cu : cus) cu.begin_block(slices, count);
    }
    if (v < job.vectors) {
      times.loaded[v] =
          std::max(v > 0 ? times.loaded[v - 1] : 0, v > 1 ? times.gathered[v - 2] : 0) +
          ceil_div(rows, banked::kLoadedInputs) + banked::kLoadLatency;
      for (CuSchedule& cu : cus) cu.enter_first_ou(v);
    } else {
      for (CuSchedule& cu : cus) cu.enter_nothing();
    }
    if (v > 1) {
      times.banks_free[v] =
          std::max({times.banks_free[v - 1], times.loaded[v - 2], times.routed[v - 2]}) +
          job.segment.cols + 1;
    }
    if (v < job.vectors) std::ranges::for_each(cus, &CuSchedule::enter_other_ous);
  }

  counters.add(every_vector_, job.vectors);
  counters.busy_cycles = banked::kStartLatency + times.banks_free.back() + banked::kMergeLatency;
  counters.compute_cycles = times.routed.back();
  counters.wordline_loads = counters.ou_activations;
  counters.cu_cycles = counters.ou_activations + counters.stall_cycles + counters.skip_cycles;
  return counters;
}

}  // namespace bitfold::model
