#include "sw/schedule/dataflow.hpp"

namespace bitfold {
namespace {

/// How a value is cut where it is made.
struct Cut {
  size_t task = 0;
  int axis = kWhole;
  std::vector<Rows> bands{Rows{}};
};

std::vector<Rows> even_bands(int64_t rows, int64_t band) {
  std::vector<Rows> bands;
  for (int64_t first = 0; first < rows; first += band)
    bands.push_back({first, std::min(first + band, rows)});
  return bands;
}

/// The rows that a window passes over, padding included.
Rows reach_of(const Rows& outputs, const WindowAxis& axis) {
  return {outputs.first * axis.stride - axis.pad_begin,
          (outputs.end - 1) * axis.stride - axis.pad_begin + axis.reach()};
}

std::vector<Rows> bands_after(const RowRule& rule, std::vector<Rows> bands) {
  for (Rows& band : bands)
    band = {band.first * rule.scale + rule.rows_before, band.end * rule.scale + rule.rows_before};
  bands.front().first = 0;
  bands.back().end += rule.rows_after;
  return bands;
}

class DataflowMaker {
 public:
  DataflowMaker(const std::vector<TaskImage>& images, const Profile& profile)
      : images_(images), profile_(profile), graph_(profile.graph), rules_(graph_.nodes.size()) {
    flow_.tasks.resize(images.size());
  }

  Dataflow make() {
    require(!images_.empty() && images_.back().kind == TaskImage::kOutputs);
    for (task_ = 0; task_ < images_.size(); ++task_) {
      const TaskImage& image = images_[task_];
      require(image.band > 0 && image.axis >= kWhole);
      if (image.kind == TaskImage::kOutputs) {
        require(task_ + 1 == images_.size() && image.nodes.empty());
        for (const ValueId id : graph_.outputs) read_whole(id);
      } else {
        require(!image.nodes.empty());
        image.kind == TaskImage::kInput ? add_input(image) : add_nodes(image);
      }
    }
    for (task_ = 0; task_ < images_.size(); ++task_) add_programs();
    return std::move(flow_);
  }

 private:
  void require(bool condition) const {
    if (!condition) throw InputError("task {} of the schedule does not fit the network", task_);
  }

  MeshTask& task() { return flow_.tasks[task_]; }

  void set_bands(std::vector<Rows> bands) {
    task().steps = bands.size();
    task().bands = std::move(bands);
  }

  void define(ValueId id, int axis, const std::vector<Rows>& bands) {
    if (profile_.is_computed(id)) require(cuts_.emplace(id, Cut{task_, axis, bands}).second);
  }

  void add_input(const TaskImage& image) {
    require(image.nodes[0] < graph_.inputs.size());
    const ValueId id = graph_.inputs[image.nodes[0]];
    const Profile::Value& value = profile_.values[id];
    require(image.axis == kWhole ||
            (!value.varies && value.bytes > 0 && image.axis < std::ssize(value.shape)));
    set_bands(even_bands(image.axis == kWhole ? 1 : value.shape[image.axis], image.band));
    define(id, image.axis, task().bands);
  }

  void add_nodes(const TaskImage& image) {
    set_bands({Rows{}});
    for (const uint32_t n : image.nodes) {
      require(n < graph_.nodes.size());
      const Node& node = graph_.nodes[n];
      for (const uint32_t layer : layers_of(node)) {
        if (std::ranges::count(task().layers, layer) == 0) task().layers.push_back(layer);
      }
      if (image.axis == kWhole) {
        for (const ValueId id : reads_of(node)) read_whole(id);
        for (const ValueId id : node.outputs) define(id, kWhole, task().bands);
      } else {
        n == image.nodes[0] ? add_first_node(n, image) : add_further_node(n);
      }
    }
  }

  void add_first_node(uint32_t n, const TaskImage& image) {
    const Node& node = graph_.nodes[n];
    rules_[n] = row_rule(node, image.axis, profile_);
    require(rules_[n].has_value());
    const RowRule& rule = *rules_[n];
    const int64_t rows = profile_.values[node.outputs[0]].shape[image.axis];
    set_bands(even_bands((rows - rule.rows_before - rule.rows_after) / rule.scale, image.band));
    std::vector<Rows> reads = task().bands;
    for (size_t step = 0; !rule.window.empty() && step < reads.size(); ++step) {
      const Rows reach = reach_of(reads[step], rule.window[0]);
      reads[step] = {std::max<int64_t>(reach.first, 0), std::min(reach.end, rule.window[0].input)};
    }
    for (size_t i = 0; i < node.inputs.size(); ++i) {
      const int axis = rule.input_axes[i];
      axis == kWhole ? read_whole(node.inputs[i]) : read(node.inputs[i], axis, reads);
    }
    for (const ValueId id : node.outputs) define(id, image.axis, bands_after(rule, task().bands));
  }

  /// All its inputs are made in the same step, and so decide its axis.
  void add_further_node(uint32_t n) {
    const Node& node = graph_.nodes[n];
    for (int axis = 0; axis < static_cast<int>(kMaxRank); ++axis) {
      const std::optional<RowRule>& rule = rules_[n] = row_rule(node, axis, profile_);
      const Cut* first = nullptr;
      bool fits = rule && rule->window.empty();
      for (size_t i = 0; fits && i < node.inputs.size(); ++i) {
        if (!profile_.is_computed(node.inputs[i])) continue;
        const Cut& cut = cut_of(node.inputs[i]);
        if (first == nullptr) first = &cut;
        fits = cut.task == task_ && cut.axis == rule->input_axes[i] && cut.bands == first->bands;
      }
      if (!fits || first == nullptr) continue;
      for (const ValueId id : node.outputs) define(id, axis, bands_after(*rule, first->bands));
      return;
    }
    require(false);
  }

  const Cut& cut_of(ValueId id) const {
    require(cuts_.contains(id));
    return cuts_.at(id);
  }

  void read_whole(ValueId id) {
    if (!profile_.is_computed(id)) return;
    const Cut& cut = cut_of(id);
    read(id, cut.axis, std::vector(task().steps, Rows{0, cut.bands.back().end}));
  }

  void read(ValueId id, int axis, const std::vector<Rows>& reads) {
    const Cut& cut = cut_of(id);
    require(cut.axis == axis || cut.axis == kWhole);
    const auto carries_it = [&](size_t channel) { return flow_.channels[channel].value == id; };
    if (cut.task == task_ || std::ranges::any_of(task().inputs, carries_it)) return;
    const Profile::Value& facts = profile_.values[id];
    task().inputs.push_back(flow_.channels.size());
    flow_.tasks[cut.task].outputs.push_back(flow_.channels.size());
    flow_.channels.push_back(
        {id, facts, cut.task, task_, axis,
         cut.axis == axis ? cut.bands : std::vector{Rows{0, facts.shape[axis]}}, reads});
  }

  /// The rows of padding before and after a step's band, for each node.
  using Padding = std::vector<std::pair<int64_t, int64_t>>;

  Padding padding_of(size_t step) {
    Padding padding;
    for (const uint32_t n : images_[task_].nodes) {
      const RowRule& rule = rules_[n].value_or(RowRule{});
      if (rule.window.empty()) {
        padding.emplace_back(step == 0 ? rule.rows_before : 0,
                             step + 1 == task().steps ? rule.rows_after : 0);
        continue;
      }
      // What ceil_mode reaches beyond the stated padding is no padding.
      const WindowAxis& axis = rule.window[0];
      const Rows reach = reach_of(task().bands[step], axis);
      padding.emplace_back(std::max<int64_t>(-reach.first, 0),
                           std::clamp<int64_t>(reach.end - axis.input, 0, axis.pad_end));
    }
    return padding;
  }

  void add_programs() {
    if (images_[task_].kind == TaskImage::kInput) return;
    std::map<Padding, uint32_t> known;
    for (size_t step = 0; step < task().steps; ++step) {
      const auto [entry, is_new] = known.emplace(padding_of(step), known.size());
      if (is_new) task().programs.emplace_back(graph_for(entry->first));
      task().program_of_step.push_back(entry->second);
    }
  }

  Graph graph_for(const Padding& padding) {
    const TaskImage& image = images_[task_];
    Graph graph{graph_.opset, graph_.value_count};
    for (const size_t c : task().inputs) graph.inputs.push_back(flow_.channels[c].value);
    for (const size_t c : task().outputs) graph.outputs.push_back(flow_.channels[c].value);
    if (image.kind == TaskImage::kOutputs) graph.outputs = graph_.outputs;
    ValueIds used = graph.outputs;
    for (size_t i = 0; i < image.nodes.size(); ++i) {
      const Node& whole = graph_.nodes[image.nodes[i]];
      const std::optional<RowRule>& rule = rules_[image.nodes[i]];
      Node& node = graph.nodes.emplace_back(
          rule ? node_for_band(whole, *rule, padding[i].first, padding[i].second, profile_)
               : whole);
      std::ranges::replace_if(
          node.outputs, [&](ValueId id) { return !profile_.is_computed(id); }, kNoValue);
      std::ranges::copy(reads_of(node), back_inserter(used));
    }
    for (const ValueId id : used) {
      if (!profile_.is_computed(id)) graph.constants.emplace(id, profile_.constants.at(id));
    }
    return graph;
  }

  const std::vector<TaskImage>& images_;
  const Profile& profile_;
  const Graph& graph_;
  std::vector<std::optional<RowRule>> rules_;  // By node.
  std::map<ValueId, Cut> cuts_;
  Dataflow flow_;
  size_t task_ = 0;
};

}  // namespace

Dataflow make_dataflow(const std::vector<TaskImage>& tasks, const Profile& profile) {
  return DataflowMaker(tasks, profile).make();
}

}  // namespace bitfold
