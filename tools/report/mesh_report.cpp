#include "tools/report/mesh_report.hpp"

#include "sw/emit/placement.hpp"
#include "sw/emit/segment_table.hpp"
#include "sw/network/host_work.hpp"
#include "sw/schedule/tasks.hpp"

namespace bitfold {
namespace {

/// The report's timeline stays small; --timeline gives more.
constexpr uint32_t kPassesInReport = 4;

Json task_report(const TaskImage& task, const Graph& graph) {
  Json ops = Json::array();
  Json layers = Json::array();
  for (size_t i = 0; task.kind == TaskImage::kNodes && i < task.nodes.size(); ++i) {
    const Node& node = graph.nodes[task.nodes[i]];
    ops.push_back(host_op_name(node));
    for (const uint32_t layer : layers_of(node)) layers.push_back(layer);
  }
  uint64_t buffer_bytes = 0;
  for (const TaskImage::Buffer& buffer : task.buffers)
    buffer_bytes += buffer.rows * buffer.row_bytes;
  return {{"name", task_name(task, graph)},
          {"cluster", task.kind == TaskImage::kNodes ? Json(task.cluster) : Json()},
          {"ops", ops},
          {"layers", layers},
          {"rows_per_step", task.axis == kWhole ? Json() : Json(task.band)},
          {"contexts", task.contexts},
          {"buffer_bytes", buffer_bytes}};
}

Json links_report(const MeshGrid& grid, const MeshActivity& steady, const MeshPace& pace) {
  Json links = Json::array();
  const auto add = [&](const std::string& from, const std::string& to, uint64_t cycles) {
    if (cycles > 0) links.push_back({{"from", from}, {"to", to}, {"load", pace.load_of(cycles)}});
  };
  const auto named = [](const char* kind, uint32_t number) {
    return kind + std::to_string(number);
  };
  add("port", "router0", steady.port.sending_cycles);
  for (uint32_t r = 0; r < steady.routers.size(); ++r) {
    const std::string router = named("router", r);
    if (r < steady.clusters.size())
      add(named("cluster", r), router, steady.clusters[r].sending_cycles);
    add(router, named("cluster", r), steady.routers[r][kLocal]);
    for (const Side side : {kNorth, kEast, kSouth, kWest}) {
      const std::optional<uint32_t> next = grid.neighbour(r, side);
      add(router, next ? named("router", *next) : "port", steady.routers[r][side]);
    }
  }
  return links;
}

Json part_report(const BusyPart& part) {
  return {{"kind", part.kind}, {"name", part.name}, {"load", part.load}, {"key", part.remedy}};
}

}  // namespace

Json mesh_report(const Program& program) {
  const Image& image = program.image;
  const MeshSchedule& schedule = *image.schedule;
  const MeshGrid grid(image.config, image.pe_count);
  const double pass_hz =
      image.config.arch.clock_ghz * 1e9 / static_cast<double>(schedule.estimated_cycles);
  Json mesh{{"columns", grid.columns()},
            {"rows", grid.rows()},
            {"cluster_count", grid.clusters()},
            {"pe_count", grid.pes()},
            {"sram_bytes", cluster_sram_bytes(image)},
            {"estimated_samples_per_s", pass_hz * static_cast<double>(program.samples_per_pass())},
            {"tasks", Json::array()},
            {"clusters", Json::array()},
            {"pes", Json::array()}};
  for (const TaskImage& task : schedule.tasks)
    mesh["tasks"].push_back(task_report(task, program.network.parts().interpreter.graph()));
  for (uint32_t c = 0; c < schedule.sram_bytes.size(); ++c) {
    mesh["clusters"].push_back({{"row", grid.row_of(c)},
                                {"column", grid.column_of(c)},
                                {"sram_used_bytes", schedule.sram_bytes[c]}});
  }
  for (const std::vector<PlacedSegment>& table : segment_tables(image)) {
    Json layers = Json::array();
    for (const PlacedSegment& placed : table) {
      if (layers.empty() || layers.back() != placed.layer) layers.push_back(placed.layer);
    }
    mesh["pes"].push_back({{"cluster", grid.cluster_of(mesh["pes"].size())}, {"layers", layers}});
  }
  return mesh;
}

void add_mesh_run(const Program& program, const RunTotals& totals, const MeshPace& pace,
                  Json& report) {
  const MeshGrid grid(program.image.config, program.image.pe_count);
  const MeshActivity& run = totals.mesh;
  const MeshActivity& steady = totals.steady;
  Json& mesh = report["mesh"];
  PeTime all;
  for (size_t pe = 0; pe < run.pes.size(); ++pe) {
    const PeTime& time = run.pes[pe];
    mesh["pes"][pe].update({{"load", pace.load_of(steady.pes[pe].working)},
                            {"working_cycles", time.working},
                            {"starved_cycles", run.cycles - time.working - time.blocked},
                            {"blocked_cycles", time.blocked}});
    all.working += time.working;
    all.blocked += time.blocked;
  }
  for (size_t c = 0; c < steady.clusters.size(); ++c) {
    const ClusterActivity& cluster = steady.clusters[c];
    mesh["clusters"][c].update({{"vector_load", pace.load_of(cluster.vector_cycles)},
                                {"gather_load", pace.load_of(cluster.gather_cycles)},
                                {"bus_load", pace.load_of(cluster.bus_cycles)}});
  }
  for (size_t t = 0; t < run.tasks.size(); ++t)
    mesh["tasks"][t].update(
        {{"blocked_cycles", run.tasks[t].blocked_cycles}, {"passes", Json::array()}});
  for (const Span& span : totals.spans) {
    if (span.kind == Span::kPass && span.pass < kPassesInReport)
      mesh["tasks"][span.subject]["passes"].push_back({span.first_cycle, span.end_cycle});
  }
  mesh["links"] = links_report(grid, steady, pace);
  for (const BusyPart& part : pace.parts) mesh["busiest"].push_back(part_report(part));

  const uint64_t pe_cycles = run.cycles * grid.pes();
  report["run"].update({{"cycles", run.cycles},
                        {"interval_cycles", pace.sample_cycles},
                        {"latency_cycles", run.latency_cycles},
                        {"steady_samples", steady.samples},
                        {"bottleneck", part_report(pace.bottleneck)},
                        {"pe_time",
                         {{"working", ratio(all.working, pe_cycles)},
                          {"starved", ratio(pe_cycles - all.working - all.blocked, pe_cycles)},
                          {"blocked", ratio(all.blocked, pe_cycles)}}},
                        {"oversize_bytes", run.oversize_bytes}});
}

}  // namespace bitfold
