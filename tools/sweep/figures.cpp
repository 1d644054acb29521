#include "tools/sweep/figures.hpp"

#include <fmt/core.h>

#include "common/text.hpp"
#include "hw/cost/cost_model.hpp"
#include "hw/spec/plane_tables.hpp"

namespace bitfold::sweep {
namespace {

struct Figure {
  std::string column;
  std::string report_key;
};

std::vector<Figure> figure_list() {
  std::vector<Figure> list;
  const auto add = [&](const std::string& section, std::initializer_list<const char*> names) {
    for (const char* name : names) list.push_back({name, section + name});
  };
  add("mapping.", {"ou_count", "compression", "ccq", "crossbars", "index_bits"});
  add("run.", {"samples", "cycles", "energy_pj", "mismatches", "top1"});
  list.push_back({"area_um2", "area.total_um2"});
  add("run.", {"latency_us", "pipelined_samples_per_s", "energy_per_sample_pj", "total_energy_pj",
               "performance", "cu_imbalance", "pe_utilisation", "top1_reference", "top1_float",
               "relative_error", "clipped_conversions"});
  add("run.counters.", {"index_faults"});
  add("mapping.", {"zero_bit_ratio", "dense_ou_count", "stored_columns", "destinations"});
  for (const Share& share : energy_pj({}, 0, {})) {
    list.push_back({fmt::format("energy_{}_pj", share.component),
                    fmt::format("run.energy_by_component_pj.{}", share.component)});
  }
  for (const Share& share : area_um2({}, {})) {
    list.push_back({fmt::format("area_{}_um2", share.component),
                    fmt::format("area.by_component_um2.{}", share.component)});
  }
  add("", {"synthetic_weights", "sampled_tiles", "ou_count_error", "energy_error"});
  // New columns go at the end, for those who read the file by position.
  list.push_back({"chip_area_um2", "area.chip_um2"});
  add("run.", {"total_energy_per_sample_pj", "samples_per_s", "power_mw", "tops", "tops_per_w",
               "tops_per_mm2", "top1_low", "top1_high", "leakage_pj", "index_bit_reads"});
  add("run.counters.", {"adc_conversions"});
  add("mapping.", {"cells_per_weight"});
  list.push_back({"technology_name", "config.technology.name"});
  add("run.", {"assumed_energy_share"});
  list.push_back({"assumed_area_share", "area.assumed_share"});
  add("run.", {"float_error"});
  list.push_back({"pes", "mapping.pes"});
  list.push_back({"bottleneck", "run.bottleneck.kind"});
  add("run.counters.", {"busy_cycles"});
  return list;
}

}  // namespace

std::vector<std::string> figure_names() {
  std::vector<std::string> names;
  for (const Figure& figure : figure_list()) names.push_back(figure.column);
  return names;
}

std::vector<std::string> figures_of(const Json& report) {
  std::vector<std::string> cells;
  for (const Figure& figure : figure_list()) {
    const Json::json_pointer pointer = pointer_to(figure.report_key);
    // The store keeps a figure a line, and a technology's name is the user's text.
    cells.push_back(report.contains(pointer) ? printable(cell_text(report[pointer])) : "");
  }
  return cells;
}

ColumnCount count_columns(std::span<const LayerImage> layers, const Architecture& arch) {
  ColumnCount count;
  for (const LayerImage& layer : layers) {
    for (const SegmentImage& segment : layer.segments) {
      const Tile& tile = layer.tiles[segment.tile];
      for (const PlaneImage& plane : segment.planes) {
        const PlaneTables tables =
            decode_tables(arch, plane.row_table.bytes(), plane.output_table.bytes(),
                          {.ou_count = plane.ou_count}, tile.rows.size(), tile.cols.size());
        count.stored += segment.pes.size() * tables.fanouts.size();
        count.destinations += segment.pes.size() * tables.outputs.size();
      }
    }
  }
  return count;
}

}  // namespace bitfold::sweep
