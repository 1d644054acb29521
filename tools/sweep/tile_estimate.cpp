#include "tools/sweep/tile_estimate.hpp"

#include <cstring>
#include <numeric>

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include "bitfold/common/error.hpp"
#include "common/random.hpp"
#include "common/workers.hpp"
#include "hw/cost/cost_model.hpp"
#include "sw/emit/compile.hpp"
#include "sw/emit/placement.hpp"
#include "tools/sweep/figures.hpp"

namespace bitfold::sweep {

TileEstimate::TileEstimate(const Network& network, const Config& config, size_t tiles, int threads)
    : network_(network), image_{config} {
  if (config.arch.skip_zeros || config.arch.chip_pe_budget > 0 || !config.devices.ideal()) {
    throw InputError(
        "a sample of tiles cannot show inputs.skip_zeros, chip.pe_budget or device errors");
  }
  if (config.mesh.enabled() || config.mesh.area_mm2 > 0)
    throw InputError("a sample of tiles cannot show a mesh or chip.area_mm2");
  choose_tiles(tiles);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::parallel_for(size_t{0}, draws_.size(), [&](size_t i) {
    LayerImage& layer = image_.layers[i];
    const Layer& source = network.layers()[sources_[i]];
    layer.segments = compile_tile(layer.tiles[0], source.weights, mapping_config(source, config));
    add_idle_planes(layer.segments, config.arch);
  });
  place_segments(image_, std::vector<uint64_t>(draws_.size(), 1));
  simulate_tiles();
}

void TileEstimate::choose_tiles(size_t count) {
  std::vector<std::pair<size_t, Tile>> tiles;
  for (size_t l = 0; l < network_.layers().size(); ++l) {
    const Layer& layer = network_.layers()[l];
    const Config own = mapping_config(layer, image_.config);
    exact_.add(measure_mapping({}, layer.weights, own));
    for (Tile& tile : cut_into_tiles(layer.weights, own)) {
      const size_t rows = std::min(tile.rows.size(), layer.weights.group_rows);
      weights_.push_back(static_cast<double>(rows * tile.cols.size()));
      macs_.push_back(weights_.back() * static_cast<double>(layer.vectors_per_sample));
      tiles.emplace_back(l, std::move(tile));
    }
  }
  // Half of the draws go where the crossbars are, and half where the energy is.
  const double macs_per_weight = std::accumulate(macs_.begin(), macs_.end(), 0.0) /
                                 std::accumulate(weights_.begin(), weights_.end(), 0.0);
  std::vector<double> sizes(tiles.size());
  for (size_t i = 0; i < sizes.size(); ++i) sizes[i] = weights_[i] + macs_[i] / macs_per_weight;
  draws_ = draw_by_size(sizes, count, Random(image_.config.seed).unit());
  for (const Draw& draw : draws_) {
    const Layer& layer = network_.layers()[sources_.emplace_back(tiles[draw.unit].first)];
    image_.layers.push_back({layer.name,
                             static_cast<uint32_t>(layer.weights.rows()),
                             static_cast<uint32_t>(layer.weights.cols),
                             {tiles[draw.unit].second}});
  }
}

void TileEstimate::simulate_tiles() {
  const Worker work = [&](int, const AdvanceProgress&) {
    std::string counted;
    simulate_chip(image_.config, image_.pe_count, {}, [&](Processor& host) {
      Driver driver(image_, host);
      for (size_t i = 0; i < image_.layers.size(); ++i) {
        const Bytes inputs(image_.layers[i].rows);
        std::vector<int32_t> sums(image_.layers[i].cols);
        driver.multiply(i, {inputs, 1}, sums);
        counted.append(reinterpret_cast<const char*>(&driver.activity()[i].counters),
                       sizeof(Counters));
      }
    });
    return counted;
  };
  counters_.resize(draws_.size());
  run_workers(1, work)[0].copy(reinterpret_cast<char*>(counters_.data()),
                               counters_.size() * sizeof(Counters));
}

Json TileEstimate::report(const Config& config) const {
  using Measurements = std::map<std::string_view, std::vector<double>>;
  Measurements sizes;
  Measurements components;
  std::vector<double> energies;
  std::vector<double> cells;
  const auto note = [&](const char* name, uint64_t value) {
    sizes[name].push_back(static_cast<double>(value));
  };
  for (size_t i = 0; i < draws_.size(); ++i) {
    const MappingSize size = measure_mapping(image_.layers[i], {}, config);
    const ColumnCount columns = count_columns({&image_.layers[i], 1}, config.arch);
    note("ou_count", size.ous);
    note("index_bits", size.index_bits());
    note("stored_columns", columns.stored);
    note("destinations", columns.destinations);
    cells.push_back(static_cast<double>(size.cells(config.arch)));
    const uint64_t vectors = network_.layers()[sources_[i]].vectors_per_sample;
    Counters counters;
    counters.add(counters_[i], vectors);
    const Breakdown spent = energy_pj(counters, vectors * size.tile_index_bits, config);
    for (const Share& share : spent) components[share.component].push_back(share.amount);
    energies.push_back(total_of(spent));
  }
  const Estimate ous = estimate_total(draws_, sizes["ou_count"], weights_);
  const Estimate energy = estimate_total(draws_, energies, macs_);
  const double ccq = ous.total / config.arch.slots();

  Json report;
  const auto set = [&](const std::string& key, double value) {
    if (std::isfinite(value)) report[pointer_to(key)] = value;
  };
  for (const auto& [name, values] : sizes)
    report["mapping"][name] = std::llround(estimate_total(draws_, values, weights_).total);
  for (const auto& [name, values] : components)
    report["run"]["energy_by_component_pj"][name] = estimate_total(draws_, values, macs_).total;
  report["synthetic_weights"] = network_.synthetic_weights();
  report["config"] = config_report(config);
  report["sampled_tiles"] = draws_.size();
  report["mapping"]["dense_ou_count"] = exact_.dense_ous;
  set("mapping.zero_bit_ratio",
      static_cast<double>(exact_.zero_bits) / static_cast<double>(exact_.weight_bits));
  set("mapping.compression", ous.total / static_cast<double>(exact_.dense_ous));
  set("mapping.ccq", ccq);
  set("mapping.cells_per_weight",
      estimate_total(draws_, cells, weights_).total / static_cast<double>(exact_.weights));
  set("run.energy_pj", energy.total);
  set("run.energy_per_sample_pj", energy.total);
  set("run.performance", 1 / (ccq * energy.total));
  set("ou_count_error", ous.standard_error / ous.total);
  set("energy_error", energy.standard_error / energy.total);
  return report;
}

}  // namespace bitfold::sweep
