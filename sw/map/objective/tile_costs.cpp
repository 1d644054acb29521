#include "sw/map/objective/tile_costs.hpp"

#include <algorithm>

#include "bitfold/spec/address_map.hpp"
#include "hw/cost/cost_model.hpp"
#include "hw/spec/banked_timing.hpp"
#include "hw/spec/plane_coding.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold {
namespace {

/// Energy is linear in the counters.
double price_of_one(uint64_t Counters::*event, const Config& config) {
  if (config.technology == Technology{})
    throw InputError("objective: the configuration has no technology; start from load_config");
  Counters counters;
  counters.*event = 1;
  // One image serves any devices, so they have no say in it.
  Config design = config;
  design.devices = {};
  return total_of(energy_pj(counters, 0, design));
}

bool has_inner_loop(const Architecture& arch) {
  return arch.banked() || arch.input_loop == InputLoop::kInner;
}

/// How often a CU walks OUs whose inputs have these slices, for each vector.
double passes_of(const SliceShares& slices, const Architecture& arch) {
  return has_inner_loop(arch) ? slices.live() : slices.mean;
}

}  // namespace

TileCosts::EventPrices::EventPrices(const Config& config)
    : activation(price_of_one(&Counters::ou_activations, config)),
      drive(price_of_one(&Counters::dac_drives, config)),
      conversion(price_of_one(&Counters::adc_conversions, config)),
      addition(price_of_one(&Counters::shift_adds, config)),
      index_bit(price_of_one(&Counters::output_index_bits, config)),
      wordline_load(price_of_one(&Counters::wordline_loads, config)),
      mux_switch(price_of_one(&Counters::mux_switches, config)),
      cu_cycle(price_of_one(&Counters::cu_cycles, config)),
      busy_cycle(price_of_one(&Counters::busy_cycles, config)) {}

TileCosts::TileCosts(const Tile& tile, size_t layer_rows, const InputVectors& typical,
                     const Config& config)
    : config_(config),
      rows_(static_cast<int>(tile.rows.size())),
      cols_(static_cast<int>(tile.cols.size())),
      ports_(config.arch.ports()),
      timing_(pe_timing(config)),
      pj_(config),
      activity_(tile.rows, layer_rows, typical, config.arch),
      passes_(passes_of(activity_.shares(first_indices(rows_)), config.arch)) {}

Cost TileCosts::of_group(std::span<const uint16_t> rows, double entry_bits,
                         std::span<const OuShape> ous) const {
  const Architecture& arch = config_.arch;
  const SliceShares slices = activity_.shares(rows);
  const int height = static_cast<int>(rows.size());
  Cost cost = arch.banked() ? on_banked(slices, height, entry_bits, ous)
                            : on_direct(slices, entry_bits, ous);
  const bool along_band = arch.direction == Direction::kHorizontal;
  const double visits = passes_of(slices, arch);
  const double load_pj = has_inner_loop(arch) || !along_band ? pj_.wordline_load : 0;
  cost.energy_pj += slices.mean * (pj_.wordline_load - load_pj);
  for (const OuShape& ou : ous) {
    const double activation_pj =
        pj_.activation + pj_.cu_cycle + load_pj + height * pj_.drive + ou.columns * pj_.conversion;
    const double visit_pj = ou.record_bits * pj_.index_bit + (along_band ? pj_.mux_switch : 0);
    cost.energy_pj += ou.count * (slices.mean * activation_pj + visits * visit_pj);
  }
  return cost;
}

Cost TileCosts::on_direct(const SliceShares& slices, double entry_bits,
                          std::span<const OuShape> ous) const {
  const double skips = passes_ - passes_of(slices, config_.arch);
  Cost cost{passes_ * entry_bits * pj_.index_bit + skips * pj_.cu_cycle, skips};
  for (const OuShape& ou : ous) {
    const int beats = ceil_div(ou.outputs, ports_);
    const int cycles = std::max<int>(beats, timing_.activation_cycles(config_.arch, ou.columns));
    cost += Cost{ou.outputs * pj_.addition + (beats - 1) * pj_.cu_cycle, 1.0 * cycles} *
            (ou.count * slices.mean);
  }
  return cost;
}

// An OU is really routed while the next one is activated. Here it stands in for that one.
Cost TileCosts::on_banked(const SliceShares& slices, int rows, double entry_bits,
                          std::span<const OuShape> ous) const {
  Cost cost{entry_bits * pj_.index_bit};
  std::array<int, kMaxSlices + 1> turns{banked::kShortestTurn};  // By the slices that run.
  std::array<int, kMaxSlices + 1> idle{1};                       // Skips and stalls.
  for (const OuShape& ou : ous) {
    const int beats = ceil_div(ou.outputs, ports_);
    const int each = static_cast<int>(timing_.activation_cycles(config_.arch, ou.columns));
    const int shortest = std::max(banked::kShortestTurn, 1 + beats);
    const int can_hide = beats / each;
    for (int n = 1; n <= kMaxSlices; ++n) {
      turns[n] += ou.count * std::max(shortest, n * each);
      idle[n] += ou.count * (beats - std::min(n - 1, can_hide));
    }
    cost.energy_pj +=
        ou.count * pj_.addition * (slices.mean * ou.columns + slices.live() * ou.outputs);
  }
  const int gathering = ceil_div(rows, config_.arch.gather_ports()) + banked::kGatherLatency;
  for (int n = 0; n <= kMaxSlices; ++n) {
    cost +=
        Cost{idle[n] * pj_.cu_cycle, 1.0 * std::max(gathering, turns[n])} * slices.of_vectors[n];
  }
  return cost;
}

Cost TileCosts::of_plane(std::span<const Ou> ous) const {
  const PlaneImage image = encode_plane(ous, config_.arch);
  const PlaneTables tables =
      decode_tables(config_.arch, image.row_table.bytes(), image.output_table.bytes(),
                    {.ou_count = image.ou_count}, rows_, cols_);
  Cost cost;
  std::vector<OuShape> shapes;
  for (const PlaneTables::Group& group : tables.groups) {
    shapes.clear();
    for (const PlaneTables::Record& ou : std::span(&tables.ous[group.first_ou], group.ou_count))
      shapes.push_back(
          {1, ou.column_count, static_cast<int>(ou.output_count), 1.0 * ou.record_bits});
    cost += of_group(tables.rows_of(group), group.entry_bits, shapes);
  }
  return cost;
}

Cost TileCosts::of_segment(std::span<const Cost> planes) const {
  const bool is_banked = config_.arch.banked();
  Cost cost;
  for (const Cost& plane : planes) {
    if (plane.cycles == 0) continue;
    cost.energy_pj += plane.energy_pj + (is_banked ? cols_ * ports_ * pj_.addition : 0);
    cost.cycles = std::max(cost.cycles, plane.cycles);
  }
  if (cost.cycles == 0) return {};
  if (is_banked) {
    const double merging = cols_ + 1;
    const double loading = ceil_div(rows_, banked::kLoadedInputs) + banked::kLoadLatency;
    // Nothing overlaps the loading of a job's first vector, or the merging of its last.
    cost.cycles = std::max({cost.cycles, merging, loading}) +
                  (loading + merging) / config_.arch.pe_buffer_vectors;
  } else {
    cost.cycles += kPipelineLatency;
  }
  cost.energy_pj += cost.cycles * pj_.busy_cycle;
  return cost;
}

Cost TileCosts::of_row_list(size_t layer_rows) const {
  return {rows_ * bits_for(layer_rows - 1) * pj_.index_bit};
}

}  // namespace bitfold
