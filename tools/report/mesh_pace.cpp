#include "tools/report/mesh_pace.hpp"

#include "common/text.hpp"
#include "sw/emit/segment_table.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/schedule/tasks.hpp"

namespace bitfold {
namespace {

/// Below this load a part does not explain the pace.
constexpr double kLimitingLoad = 0.75;

/// "a, b and 3 more"
std::string first_few(std::vector<std::string> names) {
  constexpr size_t kMost = 3;
  names.erase(std::unique(names.begin(), names.end()), names.end());
  if (names.size() <= kMost) return join(names);
  const size_t more = names.size() - kMost;
  names.resize(kMost);
  return fmt::format("{} and {} more", join(names), more);
}

class PartFinder {
 public:
  PartFinder(const Program& program, const MeshActivity& activity)
      : image_(program.image),
        graph_(program.network.parts().interpreter.graph()),
        activity_(activity) {}

  /// Their loads are still in cycles.
  std::vector<BusyPart> hardware() const {
    using C = ClusterActivity;
    return {
        pe(),
        link(),
        of_clusters(&C::vector_cycles, "vector_unit", "vector unit", "mesh.vector_lanes"),
        of_clusters(&C::gather_cycles, "gather", "gather engine", "mesh.gather_bytes_per_cycle"),
        of_clusters(&C::bus_cycles, "bus", "bus", "bus.bytes_per_cycle"),
        {"port", "the off-chip port", "mesh.port_bytes_per_cycle",
         static_cast<double>(activity_.port.cycles)}};
  }

  /// The task whose contexts are taken for the longest.
  BusyPart buffers() const {
    BusyPart part{"buffers", "", "mesh.buffer_slack", -1};
    for (size_t t = 0; t < activity_.tasks.size(); ++t) {
      const TaskImage& task = image_.schedule->tasks[t];
      const double cycles = static_cast<double>(activity_.tasks[t].step_cycles) / task.contexts;
      if (cycles <= part.load) continue;
      part.load = cycles;
      part.name = fmt::format("the buffers around task {} ({})", t, task_name(task, graph_));
    }
    return part;
  }

 private:
  BusyPart pe() const {
    BusyPart part{"pe", "no PE", "chip.pe_budget"};
    if (activity_.pes.empty()) return part;
    const auto busiest = std::ranges::max_element(activity_.pes, {}, &PeTime::working);
    const size_t number = busiest - activity_.pes.begin();
    const std::vector<std::vector<PlacedSegment>> tables = segment_tables(image_);
    std::vector<std::string> layers;
    for (const PlacedSegment& placed : tables[number])
      layers.push_back(image_.layers[placed.layer].name);
    part.name = fmt::format("PE {} ({})", number, first_few(layers));
    part.load = static_cast<double>(busiest->working);
    return part;
  }

  BusyPart link() const {
    const MeshGrid grid(image_.config, image_.pe_count);
    BusyPart part{"link", "the link from the port to router 0", "mesh.link_bytes_per_cycle",
                  static_cast<double>(activity_.port.sending_cycles)};
    const auto consider = [&](uint64_t cycles, const std::string& from, const std::string& to) {
      if (static_cast<double>(cycles) <= part.load) return;
      part.load = static_cast<double>(cycles);
      part.name = fmt::format("the link from {} to {}", from, to);
    };
    for (uint32_t r = 0; r < activity_.routers.size(); ++r) {
      const std::string router = fmt::format("router {}", r);
      const std::string cluster = fmt::format("cluster {}", r);
      if (r < activity_.clusters.size())
        consider(activity_.clusters[r].sending_cycles, cluster, router);
      consider(activity_.routers[r][kLocal], router, cluster);
      for (const Side side : {kNorth, kEast, kSouth, kWest}) {
        const std::optional<uint32_t> next = grid.neighbour(r, side);
        consider(activity_.routers[r][side], router,
                 next ? fmt::format("router {}", *next) : "the port");
      }
    }
    return part;
  }

  BusyPart of_clusters(uint64_t ClusterActivity::*cycles, const char* kind, const char* words,
                       const char* remedy) const {
    const auto busiest = std::ranges::max_element(activity_.clusters, {}, cycles);
    const size_t number = busiest - activity_.clusters.begin();
    std::vector<std::string> tasks;
    for (const TaskImage& task : image_.schedule->tasks) {
      if (task.kind == TaskImage::kNodes && task.cluster == number)
        tasks.push_back(task_name(task, graph_));
    }
    std::string name = fmt::format("the {} of cluster {}", words, number);
    if (!tasks.empty() && cycles != &ClusterActivity::bus_cycles)
      name += fmt::format(" ({})", first_few(tasks));
    return {kind, name, remedy, static_cast<double>((*busiest).*cycles)};
  }

  const Image& image_;
  const Graph& graph_;
  const MeshActivity& activity_;
};

}  // namespace

MeshPace::MeshPace(const Program& program, const MeshActivity& steady) {
  const PartFinder finder(program, steady);
  parts = finder.hardware();
  const auto busiest = std::ranges::max_element(parts, {}, &BusyPart::load);
  // Late samples may profit from work that was done ahead, but no pace can last that asks more of
  // a part than all of its time.
  const auto samples = static_cast<double>(steady.samples);
  sample_cycles = std::max(static_cast<double>(steady.cycles - steady.halfway_cycles) /
                               static_cast<double>(steady.samples - steady.halfway_samples),
                           busiest->load / samples);
  steady_cycles = sample_cycles * samples;
  for (BusyPart& part : parts) part.load /= steady_cycles;
  bottleneck = *busiest;
  if (bottleneck.load >= kLimitingLoad) return;
  bottleneck = finder.buffers();
  bottleneck.load = std::min(bottleneck.load / steady_cycles, 1.0);
}

}  // namespace bitfold
