#include "hw/model/tlm/banked_schedule.hpp"

#include <utility>

namespace bitfold::model {

void CuSchedule::begin_block(const LiveSlices& slices, size_t vectors) {
  slices.find(plane_.totals, live_);
  run_freely(plane_, live_, free_run_);
  Counters sum{.stall_cycles = free_run_.stalls};
  for (size_t g = 0; g < groups_.size(); ++g) {
    const GroupTotals& group = groups_[g];
    const uint64_t repeats = live_[g].activations;
    const uint64_t visits = live_[g].vectors;
    sum.skip_cycles += vectors - visits;
    sum.ou_activations += repeats * group.ous;
    sum.dac_drives += repeats * group.ous * group.rows;
    sum.adc_conversions += repeats * group.columns;
    sum.shift_adds += visits * group.outputs;
    sum.subtractions += uint64_t{live_[g].signs} * group.columns;
    sum.output_index_bits += visits * group.record_bits;
    sum.index_faults += visits * group.record_faults;
    sum.mux_switches += visits * (1 + group.lane_changes);
  }
  sum.shift_adds += sum.adc_conversions;
  sum.mux_switches -= count_lane_stays(plane_.totals, live_, true);
  counters_.add(sum);
}

void CuSchedule::enter_first_ou(uint32_t vector) {
  vector_ = vector;
  count_overlap_with_last_vector();
  enter_group(0);
}

void CuSchedule::count_overlap_with_last_vector() {
  if (slices_of(0) > 0 && stage(0).activating_cycles > 0)
    counters_.stall_cycles -= std::min(slices_of(0) - 1, plane_.ous.front().hidden_beats);
  size_t first = 0;
  while (first < groups_.size() && slices_of(first) == 0) ++first;
  if (first == groups_.size()) return;
  size_t last = groups_.size() - 1;
  while (slices_of(last) == 0) --last;
  counters_.mux_switches -=
      std::exchange(selected_lane_, groups_[last].last_lane) == groups_[first].first_lane;
}

void CuSchedule::enter_other_ous() {
  // With the third entry, the vector's first OU is routed, and the vector before it is done.
  constexpr uint32_t kEntriesThatWait = 3;
  uint32_t entries = 1;
  for (size_t group = 0;;) {
    uint32_t entered = 1;
    for (; entries < kEntriesThatWait && entered < entries_of(group); ++entries) {
      push(group, entered++);
      begin_turn(0);
    }
    enter_rest_of_group(group, entered);
    if (++group == groups_.size()) return;
    enter_group(group);
    // Once the row table is ahead of the gatherer, it stays so.
    if (++entries >= kEntriesThatWait && entry_offered_ <= gatherer_free_ &&
        group < FreeRun::kFirstGroups && group + 2 < groups_.size()) {
      skip_to_last_but_one(group);
      group = groups_.size() - 2;
    }
  }
}

void CuSchedule::enter_nothing() {
  ++newest_;
  stage(0) = {};
  begin_turn(0);
}

[[gnu::always_inline]] inline void CuSchedule::push(size_t group, uint32_t entry) {
  const uint64_t slices = slices_of(group);
  const OuTurn& ou = plane_.ous[groups_[group].first_ou + entry];
  const bool last = group + 1 == groups_.size() && entry + 1 == entries_of(group);
  ++newest_;
  stage(0) = {true, last, vector_, slices > 0 ? ou.beats : 0, slices * ou.activation_cycles};
}

void CuSchedule::enter_group(size_t group) {
  const uint64_t taken = std::max({entry_offered_, times_.loaded[vector_], gatherer_free_});
  const uint64_t offered = taken + plane_.gather_cycles[group];
  entry_offered_ = taken + 1 + banked::kEntryLatency;
  if (group + 1 == groups_.size())
    times_.gathered[vector_] = std::max(times_.gathered[vector_], offered);
  push(group, 0);
  gatherer_free_ = begin_turn(offered);
}

void CuSchedule::enter_rest_of_group(size_t group, uint32_t entered) {
  const uint32_t entries = entries_of(group);
  if (entered == entries) return;
  const uint32_t slices = slices_of(group);
  uint32_t routed_beats = stage(1).beats;
  uint64_t cycles = 0;
  for (const OuTurn& ou :
       std::span(&plane_.ous[groups_[group].first_ou + entered - 1], entries - entered)) {
    cycles +=
        turn_cycles(uint64_t{slices} * ou.activation_cycles, std::exchange(routed_beats, ou.beats));
  }
  turn_ends_ += cycles;
  push(group, entries - 2);
  push(group, entries - 1);
}

void CuSchedule::skip_to_last_but_one(size_t from_group) {
  const size_t v = vector_ % kBlockVectors;
  gatherer_free_ += free_run_.late_entry[v] - free_run_.first_entries[from_group][v];
  const size_t before = groups_.size() - 3;
  const uint32_t entries = entries_of(before);
  if (entries == 1) push(before - 1, entries_of(before - 1) - 1);
  if (entries > 1) push(before, entries - 2);
  push(before, entries - 1);
  push(before + 1, 0);
  begin_turn(gatherer_free_);
}

[[gnu::always_inline]] inline uint64_t CuSchedule::begin_turn(uint64_t earliest) {
  const Work& routed = stage(2);
  uint64_t cycle = std::max(turn_ends_, earliest);
  if (routed.valid) cycle = std::max(cycle, times_.banks_free[routed.vector]);
  turn_ends_ = cycle + turn_cycles(stage(1).activating_cycles, routed.beats);
  if (routed.last) {
    uint64_t& done = times_.routed[routed.vector];
    done = std::max(done, cycle + 1 + routed.beats + banked::kRoutedLatency);
  }
  return cycle;
}

}  // namespace bitfold::model
