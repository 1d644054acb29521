#include "hw/model/mesh/router_grid.hpp"
#include "platform/chip/design.hpp"
#include "platform/mesh/task_runner.hpp"
#include "sw/emit/image_checks.hpp"
#include "sw/schedule/layer_programs.hpp"
#include "sw/schedule/schedule_checks.hpp"

namespace bitfold {
namespace {

Dataflow dataflow_of(const Program& program, const std::vector<Tensor>& inputs) {
  const std::vector<TaskImage>& tasks = program.image.schedule->tasks;
  const Profile shapes = profile_shapes(program.network, inputs);
  return at_place(program.image.source, [&] {
    Dataflow flow = make_dataflow(tasks, shapes);
    for (size_t t = 0; t < tasks.size(); ++t) {
      if (tasks[t].buffers.size() != flow.tasks[t].inputs.size())
        throw InputError("task {} of the schedule needs a buffer for each input", t);
    }
    return flow;
  });
}

class MeshChip : public Design {
 public:
  MeshChip(const sc_core::sc_module_name& name, const Program& program, const Dataflow& flow,
           uint64_t passes, const ChipOptions& options, MeshClient& client)
      : Design(name),
        image_(program.image),
        schedule_(*image_.schedule),
        grid_(image_.config, image_.pe_count),
        layers_(layer_programs(image_)),
        host_("host", program, passes, client, clusters_),
        port_("port", image_.config, kPort),
        routers_(image_.config, grid_, schedule_.sram_bytes.size()) {
    routers_.attach(kPort, port_.network);
    add_clusters(options);
    add_buffers(flow);
    for (uint32_t t = 0; t < flow.tasks.size(); ++t) {
      tasks_.push_back(std::make_unique<TaskRunner>(
          ("task" + std::to_string(t)).c_str(), t, station_of(t),
          TaskRunner::Surroundings{host_, flow, buffers_, options.timeline}));
      for (const uint32_t layer : flow.tasks[t].layers)
        tasks_.back()->add_layer(layers_.at(layer), clusters_);
    }
  }

  std::optional<sc_core::sc_time> origin() const override {
    return host_.has_started() ? std::optional(sc_core::SC_ZERO_TIME) : std::nullopt;
  }
  void require_finished() const override { host_.require_finished(); }

  MeshResult collect() {
    MeshResult result = std::move(host_.result);
    MeshActivity& activity = result.activity;
    activity.port = {port_.unit.busy_cycles(), port_.unit.items(), port_.network.sending_cycles()};
    activity.routers = routers_.activity();
    for (const auto& cluster : clusters_) activity.clusters.push_back(cluster->activity());
    for (uint32_t pe = 0; pe < image_.pe_count; ++pe)
      activity.pes.push_back(clusters_[grid_.cluster_of(pe)]->bus.time_of(pe));
    result.layers.resize(image_.layers.size());
    for (const auto& task : tasks_) task->report_to(result);
    std::ranges::sort(result.spans);
    return result;
  }

 private:
  void add_clusters(const ChipOptions& options) {
    const uint32_t size = image_.config.mesh.cluster_pes;
    const PeSetups setups(image_.config, options.level);
    for (uint32_t number = 0; number < schedule_.sram_bytes.size(); ++number) {
      const uint32_t first = std::min(number * size, image_.pe_count);
      const uint32_t end = std::min(first + size, image_.pe_count);
      model::Cluster& cluster = *clusters_.emplace_back(std::make_unique<model::Cluster>(
          ("cluster" + std::to_string(number)).c_str(), image_.config, number, end - first,
          options.timeline ? &host_.result.spans : nullptr));
      routers_.attach(number, cluster.network);
      for (uint32_t pe = first; pe < end; ++pe)
        cluster.bus.bind(pe, *pes_.emplace_back(make_chip_pe(setups, options, pe)));
    }
  }

  void add_buffers(const Dataflow& flow) {
    buffers_.resize(flow.channels.size());
    for (size_t t = 0; t < flow.tasks.size(); ++t) {
      for (size_t i = 0; i < flow.tasks[t].inputs.size(); ++i) {
        const size_t c = flow.tasks[t].inputs[i];
        buffers_[c] = std::make_unique<model::LineBuffer>(
            station_of(flow.channels[c].writer), station_of(t), schedule_.tasks[t].buffers[i].rows);
      }
    }
  }

  model::Station& station_of(size_t task) {
    const TaskImage& placed = schedule_.tasks[task];
    return placed.kind == TaskImage::kNodes ? *clusters_[placed.cluster] : port_;
  }

  const Image& image_;
  const MeshSchedule& schedule_;
  const MeshGrid grid_;
  const std::vector<LayerProgram> layers_;
  MeshHost::Clusters clusters_;
  MeshHost host_;
  model::Station port_;
  model::RouterGrid routers_;
  std::vector<std::unique_ptr<model::PePins>> pes_;
  std::vector<std::unique_ptr<model::LineBuffer>> buffers_;
  std::vector<std::unique_ptr<TaskRunner>> tasks_;
};

}  // namespace

MeshResult simulate_mesh(const Program& program, uint64_t passes, const ChipOptions& options,
                         MeshClient& client) {
  check_image(program.image);
  check_schedule(program.image, program.network);
  const Dataflow flow = dataflow_of(program, client.inputs_of(0));
  MeshChip* chip = nullptr;
  simulate_design(program.image.config.arch, options.trace, [&] {
    return chip = new MeshChip("chip", program, flow, passes, options, client);
  });
  return chip->collect();
}

}  // namespace bitfold
