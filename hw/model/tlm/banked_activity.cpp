#include "hw/model/tlm/banked_activity.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/arithmetic.hpp"
#include "hw/spec/banked_timing.hpp"

namespace bitfold::model {
namespace {

/// For each vector, the first cycle in which the blocks can see that a step is done with it.
struct VectorTimes {
  explicit VectorTimes(const Job& job)
      : loaded(job.vectors),
        gathered(job.vectors),
        routed(job.vectors),
        banks_free(job.vectors + 2) {
    banks_free[0] = banks_free[1] = job.segment.cols;  // A job begins by clearing both sets.
  }

  std::vector<uint64_t> loaded;
  std::vector<uint64_t> gathered;  // By the slowest CU, as is the next.
  std::vector<uint64_t> routed;
  std::vector<uint64_t> banks_free;  // When the vector two before it is merged.
};

/// A turn activates one OU and routes the one before it.
uint64_t turn_cycles(uint64_t activations, uint32_t activation_cycles, uint32_t routed_beats) {
  return std::max<uint64_t>(std::max<uint64_t>(banked::kShortestTurn, 1 + routed_beats),
                            activations * activation_cycles);
}

}  // namespace

/// Takes one CU through a job. Where two vectors meet it goes a turn at a time, since there it may
/// wait for the merger, and elsewhere a group at a time.
class BankedActivity::CuSchedule {
 public:
  CuSchedule(const Plane& plane, const std::vector<LiveGroup>& live, VectorTimes& times)
      : plane_(plane), groups_(plane.totals.groups), live_(live), times_(times) {}

  void enter_first_ou(uint32_t vector) {
    vector_ = vector;
    enter_group(0);
  }

  void enter_other_ous() {
    size_t group = 0;
    uint32_t entered = 1;
    uint64_t spent = 0;
    // With the third entry, the vector's first OU is routed and the vector before it is done.
    for (int entry = 2; entry <= 3; ++entry) {
      if (entered < entries_of(group)) {
        const uint64_t cycle = advance(work_of(group, entered++), 0);
        spent += turn_ends_ - cycle;
      } else if (++group < groups_.size()) {
        enter_group(group);
        entered = 1;
        spent = 0;
      } else {
        return;
      }
    }
    turn_ends_ += state_.turns->before_last - spent;
    run_groups_from(group + 1);
  }

  void enter_nothing() { advance({}, 0); }

  void add_counts(Counters& counters) const {
    counters.stall_cycles += state_.stalls;
    counters.mux_switches += state_.lane_entries;
  }

 private:
  /// What one stage holds: an OU, a skipped group, or nothing.
  struct Work {
    bool valid = false;
    bool last = false;
    uint32_t vector = 0;
    uint32_t activations = 0;
    Ou ou;
  };

  /// What one group leaves to the next.
  struct GroupState {
    const Turns* turns = nullptr;
    bool skipped = true;
    int lane = -1;
    uint64_t entry_offered = banked::kEntryLatency;
    uint64_t gatherer_free = 0;
    int64_t stalls = 0;
    uint64_t lane_entries = 0;
  };

  uint32_t slices_of(size_t group) const { return live_[group].count[vector_ % kBlockVectors]; }
  uint32_t entries_of(size_t group) const { return slices_of(group) > 0 ? groups_[group].ous : 1; }

  Work work_of(size_t group, uint32_t ou) const {
    const bool last = group + 1 == groups_.size() && ou + 1 == entries_of(group);
    if (slices_of(group) == 0) return {true, last, vector_};
    return {true, last, vector_, slices_of(group), plane_.ous[groups_[group].first_ou + ou]};
  }

  /// Returns the cycle in which the group's inputs are offered.
  uint64_t gather(size_t group, GroupState& state) const {
    const uint32_t slices = slices_of(group);
    const bool active = slices > 0;
    state.turns = &plane_.turns[(2 * group + state.skipped) * kSliceCounts + slices];
    state.skipped = !active;
    state.stalls += state.turns->stalls;
    state.lane_entries += active & (state.lane != groups_[group].first_lane);
    state.lane += (groups_[group].last_lane - state.lane) * active;
    const uint64_t taken = std::max(state.entry_offered, state.gatherer_free);
    state.entry_offered = taken + 1 + banked::kEntryLatency;
    return taken + plane_.gather_cycles[group];
  }

  void note_gathered(uint64_t cycle) {
    times_.gathered[vector_] = std::max(times_.gathered[vector_], cycle);
  }

  void enter_group(size_t group) {
    state_.gatherer_free = std::max(state_.gatherer_free, times_.loaded[vector_]);
    const uint64_t offered = gather(group, state_);
    if (group + 1 == groups_.size()) note_gathered(offered);
    state_.gatherer_free = advance(work_of(group, 0), offered);
  }

  void run_groups_from(size_t first) {
    GroupState state = state_;
    uint64_t turn_ends = turn_ends_;
    uint64_t offered = 0;
    for (size_t group = first; group < groups_.size(); ++group) {
      const uint64_t last_turn = state.turns->last;
      offered = gather(group, state);
      state.gatherer_free = std::max(turn_ends, offered);
      turn_ends = state.gatherer_free + last_turn + state.turns->before_last;
    }
    state_ = state;
    turn_ends_ = turn_ends;
    note_gathered(offered);
    const size_t last = groups_.size() - 1;
    const uint32_t entries = entries_of(last);
    at_header_ = work_of(last, entries - 1);
    activated_ =
        entries > 1 ? work_of(last, entries - 2) : work_of(last - 1, entries_of(last - 1) - 1);
  }

  /// Ends a turn, not before `earliest`, with `next` entering the stages. Returns that cycle.
  uint64_t advance(const Work& next, uint64_t earliest) {
    const Work routed = std::exchange(activated_, std::exchange(at_header_, next));
    uint64_t cycle = std::max(turn_ends_, earliest);
    if (routed.valid) cycle = std::max(cycle, times_.banks_free[routed.vector]);
    turn_ends_ = cycle + turn_cycles(activated_.activations, activated_.ou.activation_cycles,
                                     routed.ou.beats);
    if (routed.last) {
      uint64_t& done = times_.routed[routed.vector];
      done = std::max(done, cycle + 1 + routed.ou.beats + banked::kRoutedLatency);
    }
    return cycle;
  }

  const Plane& plane_;
  std::span<const GroupTotals> groups_;
  const std::vector<LiveGroup>& live_;
  VectorTimes& times_;

  uint32_t vector_ = 0;
  GroupState state_;
  Work at_header_;
  Work activated_;
  uint64_t turn_ends_ = 0;
};

BankedActivity::BankedActivity(const PeState& state, const Job& job,
                               std::span<const PlaneTables> planes)
    : arch_(state.arch) {
  const uint64_t cols = job.segment.cols;
  const uint32_t slices = std::popcount(InputSlices(arch_, job.signed_inputs).all());
  const uint32_t ports = arch_.ports();
  for (int cu = 0; cu < std::ssize(planes); ++cu) {
    if (planes[cu].ous.empty()) continue;
    Plane& plane = planes_.emplace_back(Plane{{arch_, job, cu, planes[cu]}});
    plane.every_vector.shift_adds = cols * ports;
    plane.every_vector.subtractions = cols * (job.segment.sign_mask >> cu & 1);
    plane.ous.reserve(planes[cu].ous.size());
    for (const PlaneTables::Record& record : planes[cu].ous) {
      plane.ous.push_back({state.timing.activation_cycles(arch_, record.column_count),
                           ceil_div(record.output_count, ports)});
    }
    plane.turns.resize(plane.totals.groups.size() * 2 * kSliceCounts);
    for (size_t g = 0; g < plane.totals.groups.size(); ++g) {
      const GroupTotals& group = plane.totals.groups[g];
      plane.every_vector.row_index_bits += group.entry_bits;
      plane.every_vector.index_faults += group.entry_faults;
      plane.gather_cycles.push_back(ceil_div(group.rows, arch_.gather_ports()) +
                                    banked::kGatherLatency);
      add_turns(plane, g, job.skip_zeros ? 0 : slices, slices);
    }
  }
}

void BankedActivity::add_turns(Plane& plane, size_t group, uint32_t fewest, uint32_t most) {
  const GroupTotals& totals = plane.totals.groups[group];
  const std::span<const Ou> ous(&plane.ous[totals.first_ou], totals.ous);
  // Before a plane's first OU comes its last, for the vector before.
  const Ou& before = totals.first_ou > 0 ? plane.ous[totals.first_ou - 1] : plane.ous.back();
  for (uint32_t slices = fewest; slices <= most; ++slices) {
    const auto add_turn = [slices](Turns& turns, const Ou& ou, uint32_t routed_beats) {
      turns.before_last += turns.last;
      turns.last = turn_cycles(slices, ou.activation_cycles, routed_beats);
      if (slices == 0) return;
      // The first activation of a turn comes before its first beat; the others may hide one each.
      const uint32_t each = ou.activation_cycles;
      turns.stalls += ou.beats;
      turns.stalls -= std::min(slices - 1, each == 1 ? routed_beats : routed_beats / each);
    };
    for (const bool after_skip : {false, true}) {
      Turns& turns = plane.turns[(2 * group + after_skip) * kSliceCounts + slices];
      add_turn(turns, ous[0], after_skip ? 0 : before.beats);
      for (size_t ou = 1; slices > 0 && ou < ous.size(); ++ou)
        add_turn(turns, ous[ou], ous[ou - 1].beats);
    }
  }
}

Counters BankedActivity::of_job(const Job& job, std::span<const uint8_t> inputs) {
  if (job.skip_zeros) return schedule(job, inputs);
  const auto [known, fresh] = by_length_.try_emplace(job.vectors);
  if (fresh) known->second = schedule(job, inputs);
  return known->second;
}

void BankedActivity::count_block(const Plane& plane, size_t vectors,
                                 std::span<const LiveGroup> live, Counters& counters) {
  Counters sum;
  for (size_t g = 0; g < plane.totals.groups.size(); ++g) {
    const GroupTotals& group = plane.totals.groups[g];
    const uint64_t repeats = live[g].activations;
    const uint64_t visits = live[g].vectors;
    sum.skip_cycles += vectors - visits;
    sum.ou_activations += repeats * group.ous;
    sum.dac_drives += repeats * group.ous * group.rows;
    sum.adc_conversions += repeats * group.columns;
    sum.shift_adds += repeats * group.columns + visits * group.outputs;
    sum.subtractions += uint64_t{live[g].signs} * group.columns;
    sum.output_index_bits += visits * group.record_bits;
    sum.index_faults += visits * group.record_faults;
    sum.mux_switches += visits * group.lane_changes;
  }
  counters.add(sum);
  counters.add(plane.every_vector, vectors);
}

Counters BankedActivity::schedule(const Job& job, std::span<const uint8_t> inputs) const {
  thread_local LiveSlices slices;
  thread_local std::array<std::vector<LiveGroup>, kMaxCus> live;
  const size_t rows = job.segment.rows;
  Counters counters{.vectors = job.vectors};
  VectorTimes times(job);
  std::vector<CuSchedule> cus;
  cus.reserve(planes_.size());
  for (size_t p = 0; p < planes_.size(); ++p) cus.emplace_back(planes_[p], live[p], times);

  // Vector v - 2 has surely reached the routing stage once the first OU of v has entered, and only
  // the later OUs of v can have to wait for its merge.
  for (uint32_t v = 0; v < job.vectors + 2; ++v) {
    if (v < job.vectors && v % kBlockVectors == 0) {
      const size_t count = std::min<size_t>(kBlockVectors, job.vectors - v);
      slices.load(arch_, job, inputs.subspan(v * rows), count);
      for (size_t p = 0; p < planes_.size(); ++p) {
        slices.find(planes_[p].totals, live[p]);
        count_block(planes_[p], count, live[p], counters);
      }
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

  for (const CuSchedule& cu : cus) cu.add_counts(counters);
  counters.busy_cycles = banked::kStartLatency + times.banks_free.back() + banked::kMergeLatency;
  counters.compute_cycles = times.routed.back();
  counters.wordline_loads = counters.ou_activations;
  counters.cu_cycles = counters.ou_activations + counters.stall_cycles + counters.skip_cycles;
  return counters;
}

}  // namespace bitfold::model
