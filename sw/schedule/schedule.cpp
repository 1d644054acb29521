#include "sw/schedule/schedule.hpp"

#include <cmath>

#include "common/arithmetic.hpp"
#include "sw/emit/placement.hpp"
#include "sw/schedule/balance.hpp"
#include "sw/schedule/buffers.hpp"
#include "sw/schedule/homes.hpp"
#include "sw/schedule/layer_programs.hpp"

namespace bitfold {
namespace {

constexpr double kSumBytes = sizeof(int32_t);

class Scheduler {
 public:
  Scheduler(Image& image, const Profile& profile)
      : image_(image), config_(image.config), mesh_(config_.mesh), profile_(profile) {}

  void run() {
    const uint32_t pes = pes_to_use(image_, fewest_pes(image_));
    remote_share_ = 1 - 1.0 / MeshGrid(config_, pes).clusters();
    const double even_cycles = estimate_layers() / std::max(pes, 1U);
    const double largest_node =
        profile_.operations.empty() ? 0 : std::ranges::max(profile_.operations);
    schedule_.tasks =
        cut_into_tasks(profile_, std::max(even_cycles * mesh_.vector_lanes, largest_node));
    flow_ = make_dataflow(schedule_.tasks, profile_);
    double task_cycles = 1;
    for (size_t t = 0; t < flow_.tasks.size(); ++t) {
      if (schedule_.tasks[t].kind != TaskImage::kNodes) port_cycles_ += least_cycles_of(t);
      task_cycles = std::max({task_cycles, port_cycles_, least_cycles_of(t)});
    }
    cut_into_products();
    // Once a task sets the pace, further copies would only wait for it.
    constexpr double kLeastShareOfPes = 0.4;
    const auto try_balance = [&](bool together) {
      balance_ = balance_pes(image_, demands_, pes,
                             std::max(even_cycles, kLeastShareOfPes * task_cycles), together);
      cycles_ = std::max(balance_.cycles, task_cycles);
      programs_ = layer_programs(image_);
      plan(mesh_.buffer_slack, 1);
      // Links and units serve in bursts, and slow the pipeline well before they are full.
      constexpr double kUsableShare = 0.75;
      return std::max(balance_.cycles, shared_cycles_ / kUsableShare);
    };
    // Scattered copies cost energy on the links, so they have to gain a tenth.
    constexpr double kGainToScatter = 0.9;
    const double scattered = try_balance(false);
    if (scattered < kGainToScatter * try_balance(true)) try_balance(false);
    for (const Deal& deal : balance_.layers) schedule_.chunk_vectors.push_back(deal.chunk_vectors);
    fit_into_sram();
    image_.schedule = std::make_shared<const MeshSchedule>(std::move(schedule_));
  }

 private:
  /// Returns the cycles of all PEs together.
  double estimate_layers() {
    double total = 0;
    for (size_t l = 0; l < image_.layers.size(); ++l) {
      const LayerImage& layer = image_.layers[l];
      const Profile::LayerUse& use = profile_.layers[l];
      LayerDemand& demand = demands_.emplace_back();
      demand.vectors = static_cast<uint64_t>(std::ceil(use.vectors - 1e-6));
      const InputVectors typical{use.typical, use.typical.size() / layer.rows, use.is_signed};
      for (const SegmentImage& segment : layer.segments) {
        demand.segments.push_back(estimate_segment_time(segment, layer, typical, config_));
        total += demand.segments.back().of(0, use.vectors);
      }
    }
    return total;
  }

  /// Each layer delays a pass by about the time of one chunk, and each chunk costs a job. So the
  /// deeper the network, the smaller its chunks.
  void cut_into_products() {
    std::vector<uint64_t> depths;
    for (const MeshTask& task : flow_.tasks) {
      uint64_t depth = 0;
      for (const size_t c : task.inputs) depth = std::max(depth, depths[flow_.channels[c].writer]);
      depths.push_back(depth + task.layers.size());
    }
    const uint64_t chunks = std::clamp<uint64_t>(depths.back() / 4, 7, 16);
    for (const MeshTask& task : flow_.tasks) {
      for (const uint32_t layer : task.layers) {
        LayerDemand& demand = demands_[layer];
        const auto products =
            static_cast<uint64_t>(std::ceil(profile_.layers[layer].products - 1e-6));
        demand.product_vectors =
            ceil_div(demand.vectors * task.bands[0].count(), task.bands.back().end * products);
        demand.chunks_of_a_copy = chunks;
        demand.most_copies = demand.vectors * (task.steps == 1 ? kMostPassesInALayer : 1);
      }
    }
  }

  /// For `messages` that hold `bytes` between them.
  double link_time(double bytes, double messages) const {
    return messages * static_cast<double>(link_cycles(std::llround(bytes / messages), mesh_));
  }
  double link_time(const Channel& channel) const {
    return link_time(channel.facts.bytes, channel.writes.size());
  }

  /// What a task needs of its own cluster, or of the port, apart from links and SRAM.
  ClusterLoad work_of(size_t t) const {
    const TaskImage& image = schedule_.tasks[t];
    const MeshTask& task = flow_.tasks[t];
    ClusterLoad load;
    if (image.kind == TaskImage::kInput) {
      load.vector_cycles = profile_.values[profile_.graph.inputs[image.nodes[0]]].bytes;
    } else if (image.kind == TaskImage::kOutputs) {
      for (const size_t c : task.inputs) load.vector_cycles += flow_.channels[c].facts.bytes;
    } else {
      for (const uint32_t node : image.nodes) load.vector_cycles += profile_.operations[node];
    }
    load.vector_cycles /=
        image.kind == TaskImage::kNodes ? mesh_.vector_lanes : mesh_.port_bytes_per_cycle;
    for (const uint32_t l : task.layers) {
      load.gather_cycles +=
          profile_.layers[l].vectors * image_.layers[l].rows / mesh_.gather_bytes_per_cycle;
    }
    return load;
  }

  /// However many PEs its layers have.
  double least_cycles_of(size_t t) const {
    ClusterLoad load = work_of(t);
    for (const uint32_t l : flow_.tasks[t].layers) {
      const double per_byte =
          remote_share_ * profile_.layers[l].vectors / mesh_.link_bytes_per_cycle;
      load.sending_cycles += per_byte * image_.layers[l].rows;
      load.receiving_cycles += per_byte * image_.layers[l].cols * kSumBytes;
    }
    return load.busiest();
  }

  /// From a step's start to its results, as a fraction of a pass, when all parts are shared.
  double step_time(size_t t) const {
    constexpr double kHandoverCycles = 100;
    const MeshTask& task = flow_.tasks[t];
    const auto steps = static_cast<double>(task.steps);
    double time = (kHandoverCycles + 2 * least_cycles_of(t) / steps) / cycles_;
    for (const uint32_t l : task.layers) {
      const Deal::Share& share = balance_.layers[l].copies[0];
      const double products = profile_.layers[l].products;
      const double jobs = std::max(share.jobs / steps, products);
      const double own = demands_[l].slowest(jobs, jobs * share.vectors / share.jobs) / cycles_;
      const double wait_for_other_jobs = 1.0 / demands_[l].chunks_of_a_copy;
      time += products * (wait_for_other_jobs + kHandoverCycles / cycles_) +
              (task.steps > 1 ? std::max(1 / steps, 1 / share.jobs) + own : own);
    }
    return time;
  }

  /// A context holds its inputs, and the largest value that its nodes make.
  double sram_of(size_t t) const {
    const TaskImage& image = schedule_.tasks[t];
    const MeshTask& task = flow_.tasks[t];
    if (image.kind != TaskImage::kNodes) return 0;
    uint64_t largest = 0;
    for (const uint32_t n : image.nodes) {
      for (const ValueId id : profile_.graph.nodes[n].outputs)
        largest = std::max(largest, id == kNoValue ? 0 : profile_.values[id].bytes);
    }
    uint64_t context = ceil_div(largest * task.bands[0].count(), task.bands.back().end);
    uint64_t buffers = 0;
    for (size_t i = 0; i < task.inputs.size(); ++i) {
      const Channel& channel = flow_.channels[task.inputs[i]];
      context += std::ranges::max(channel.reads, {}, &Rows::count).count() * channel.row_bytes();
      buffers += image.buffers[i].rows * channel.row_bytes();
    }
    return static_cast<double>(buffers + image.contexts * context);
  }

  void add_layer_loads(uint32_t l, TaskLoad& task, std::vector<ClusterLoad>& clusters) const {
    const Deal& deal = balance_.layers[l];
    for (size_t copy = 0; copy < programs_[l].copies.size(); ++copy) {
      const auto [jobs, vectors] = deal.copies[copy];
      const std::vector<LayerPart>& parts = programs_[l].copies[copy];
      for (const LayerPart& part : parts) {
        ClusterLoad& load = clusters[part.cluster];
        for (const LayerPart::Segment& segment : part.segments) {
          const double bytes = segment.rows.size() + kSumBytes * segment.cols.size();
          load.vector_cycles += vectors * segment.cols.size() / mesh_.vector_lanes + jobs / 2;
          load.bus_cycles += vectors * bytes / config_.arch.bus_bytes_per_cycle + 7 * jobs;
        }
        const double rows = part.rows.size();
        const double cols = part.cols.size();
        load.sram_bytes +=
            schedule_.chunks_in_flight * deal.chunk_vectors * (rows + kSumBytes * cols);
        if (parts.size() > 1) task.own.vector_cycles += vectors * cols / mesh_.vector_lanes;
        task.exchanges.push_back({Exchange::kEndpoint, part.cluster,
                                  link_time(vectors * rows, jobs),
                                  link_time(vectors * cols * kSumBytes, jobs)});
      }
    }
  }

  /// Returns the SRAM of the fullest cluster.
  uint64_t plan(double slack, double sram_weight) {
    std::vector<double> step_times(flow_.tasks.size());
    for (size_t t = 0; t < step_times.size(); ++t) step_times[t] = slack * step_time(t);
    size_buffers(schedule_.tasks, flow_, step_times);
    schedule_.chunks_in_flight = 1 + static_cast<uint32_t>(std::ceil(2 * slack));

    const MeshGrid grid(config_, image_.pe_count);
    const size_t wanted = ceil_div(image_.pe_count, mesh_.cluster_pes) + flow_.tasks.size();
    std::vector<ClusterLoad> clusters(std::min<size_t>(grid.clusters(), wanted));
    std::vector<TaskLoad> tasks;
    for (size_t t = 0; t < flow_.tasks.size(); ++t) {
      TaskLoad& task = tasks.emplace_back();
      task = {schedule_.tasks[t].kind != TaskImage::kNodes, work_of(t)};
      task.own.sram_bytes = sram_of(t);
      for (const uint32_t l : flow_.tasks[t].layers) add_layer_loads(l, task, clusters);
      for (const size_t c : flow_.tasks[t].inputs) {
        const Channel& channel = flow_.channels[c];
        task.exchanges.push_back({Exchange::kEarlierTask, static_cast<uint32_t>(channel.writer),
                                  static_cast<double>(channel.reads.size()), link_time(channel)});
      }
    }
    const Homes homes = choose_homes(tasks, std::move(clusters), grid, cycles_, sram_weight);
    size_t used = std::max(1U, ceil_div(image_.pe_count, mesh_.cluster_pes));
    for (size_t t = 0; t < tasks.size(); ++t) {
      schedule_.tasks[t].cluster = tasks[t].at_port ? 0 : homes.of_task[t];
      used = std::max<size_t>(used, schedule_.tasks[t].cluster + 1);
    }
    schedule_.sram_bytes.resize(used);
    for (size_t c = 0; c < used; ++c)
      schedule_.sram_bytes[c] = std::llround(homes.clusters[c].sram_bytes);
    shared_cycles_ = homes.busiest_cycles;
    schedule_.estimated_cycles =
        std::llround(std::max({1.0, balance_.cycles, shared_cycles_, port_cycles_}));
    return std::ranges::max(schedule_.sram_bytes);
  }

  /// In a small SRAM, it gives up short ways first, and then the pace.
  void fit_into_sram() {
    constexpr double kSramFirst = 1000;
    const auto available = static_cast<uint64_t>(mesh_.sram_bytes);
    uint64_t least = UINT64_MAX;
    for (const double share : {1.0, 0.5, 0.25, 0.0}) {
      for (const double weight : {1.0, kSramFirst}) {
        least = std::min(least, plan(share * mesh_.buffer_slack, weight));
        if (available == 0 || least <= available) return;
      }
    }
    throw InputError(
        "{}: even with the least buffers, the fullest cluster needs {} bytes of SRAM, but "
        "mesh.sram_bytes is {}: {} too few",
        image_.source, least, available, least - available);
  }

  Image& image_;
  const Config& config_;
  const MeshSettings& mesh_;
  const Profile& profile_;
  MeshSchedule schedule_;
  Dataflow flow_;
  std::vector<LayerDemand> demands_;
  Balance balance_;
  std::vector<LayerProgram> programs_;
  double shared_cycles_ = 0;  // Of the busiest link or unit.
  double port_cycles_ = 0;
  double remote_share_ = 1;  // Of a task's traffic, what is expected to leave its cluster.
  double cycles_ = 1;        // The expected time between two passes.
};

}  // namespace

void schedule_mesh(Image& image, const Profile& profile) {
  Scheduler(image, profile).run();
}

}  // namespace bitfold
