#include "sw/schedule/tasks.hpp"

#include <fmt/core.h>

#include "common/arithmetic.hpp"

namespace bitfold {
namespace {

/// One row, unless rows are so many or so short that a step's overhead would show.
uint32_t band_for(const Profile::Value& value, int axis) {
  if (axis == kWhole) return 1;
  constexpr int64_t kMostSteps = 128;
  constexpr int64_t kEnoughSteps = 32;
  constexpr int64_t kEnoughElements = 2048;
  const int64_t rows = value.shape[axis];
  const int64_t enough = kEnoughElements * rows / static_cast<int64_t>(element_count(value.shape));
  return std::max(ceil_div(rows, kMostSteps), std::min(rows / kEnoughSteps, enough));
}

class TaskCutter {
 public:
  TaskCutter(const Profile& profile, double most_operations)
      : profile_(profile),
        graph_(profile.graph),
        most_operations_(most_operations),
        made_(profile.values.size()) {}

  std::vector<TaskImage> cut() {
    find_wanted_axes();
    for (uint32_t i = 0; i < graph_.inputs.size(); ++i) {
      const ValueId id = graph_.inputs[i];
      Made& made = made_[id];
      if (!made.is_read) continue;
      made.axis = made.wanted_axis;
      made.task =
          add_task({TaskImage::kInput, {i}, made.axis, band_for(profile_.values[id], made.axis)});
    }
    for (uint32_t n = 0; n < graph_.nodes.size(); ++n) add_node(n);
    add_task({TaskImage::kOutputs});
    return std::move(tasks_);
  }

 private:
  struct Made {
    bool is_read = false;
    int wanted_axis = kWhole;  // By a layer or a pooling that comes after it.
    int axis = kWhole;
    size_t task = 0;
    uint32_t padding = 0;  // Tells apart the values of a task whose bands differ in size.
  };

  int wanted_axis(const Node& node) const {
    const int own = preferred_axis(node, profile_);
    if (own != kWhole || node.outputs.empty() || node.outputs[0] == kNoValue) return own;
    return made_[node.outputs[0]].wanted_axis;
  }

  void find_wanted_axes() {
    for (const ValueId id : graph_.outputs) made_[id].is_read = true;
    for (size_t n = graph_.nodes.size(); n-- > 0;) {
      const Node& node = graph_.nodes[n];
      for (const ValueId id : reads_of(node)) made_[id].is_read = true;
      const std::optional<RowRule> rule = row_rule(node, wanted_axis(node), profile_);
      for (size_t i = 0; rule && i < node.inputs.size(); ++i) {
        if (rule->input_axes[i] != kWhole) made_[node.inputs[i]].wanted_axis = rule->input_axes[i];
      }
    }
  }

  /// A node follows the rows in which its inputs arrive. A whole tensor can be cut in any way.
  int choose_axis(const Node& node) const {
    if (node.outputs.empty() || node.outputs[0] == kNoValue) return kWhole;
    int chosen = kWhole;
    for (int axis = 0; axis < std::ssize(profile_.values[node.outputs[0]].shape); ++axis) {
      const std::optional<RowRule> rule = row_rule(node, axis, profile_);
      bool follows = false;
      bool possible = rule.has_value();
      for (size_t i = 0; possible && i < node.inputs.size(); ++i) {
        if (rule->input_axes[i] == kWhole || made_[node.inputs[i]].axis == kWhole) continue;
        follows = possible = made_[node.inputs[i]].axis == rule->input_axes[i];
      }
      if (follows) return axis;
      if (possible && axis == wanted_axis(node)) chosen = axis;
    }
    return chosen;
  }

  /// The task whose steps can do this node's work too.
  std::optional<size_t> task_to_join(uint32_t n, const std::optional<RowRule>& rule) const {
    const Node& node = graph_.nodes[n];
    ValueIds reads = reads_of(node);
    std::erase_if(reads, [&](ValueId id) { return !profile_.is_computed(id); });
    if (reads.empty() || !layers_of(node).empty()) return std::nullopt;
    const Made& last =
        made_[std::ranges::max(reads, {}, [&](ValueId id) { return made_[id].task; })];
    const TaskImage& task = tasks_[last.task];
    if (task.kind != TaskImage::kNodes || (task.axis != kWhole) != rule.has_value())
      return std::nullopt;
    if (rule && !rule->window.empty()) return std::nullopt;
    for (size_t i = 0; rule && i < node.inputs.size(); ++i) {
      if (!profile_.is_computed(node.inputs[i])) continue;
      const Made& made = made_[node.inputs[i]];
      if (made.task != last.task || made.padding != last.padding ||
          made.axis != rule->input_axes[i])
        return std::nullopt;
    }
    // It is cheapest to cut a long chain where its values are bytes.
    const double limit = most_operations_ * (is_byte(profile_.values[reads[0]].type) ? 0.5 : 1);
    const bool too_much =
        profile_.operations[n] > 0 && operations_[last.task] + profile_.operations[n] > limit;
    return too_much ? std::nullopt : std::optional(last.task);
  }

  void add_node(uint32_t n) {
    const Node& node = graph_.nodes[n];
    const int axis = choose_axis(node);
    const std::optional<RowRule> rule = row_rule(node, axis, profile_);
    std::optional<size_t> task = task_to_join(n, rule);
    uint32_t padding = 0;
    for (const ValueId id : node.inputs) {
      if (task && profile_.is_computed(id)) padding = made_[id].padding;
    }
    if (rule && (rule->scale > 1 || rule->rows_before + rule->rows_after > 0)) padding = n + 1;
    if (!task) {
      task = add_task({TaskImage::kNodes,
                       {},
                       axis,
                       rule ? band_for(profile_.values[node.outputs[0]], axis) : 1});
    }
    tasks_[*task].nodes.push_back(n);
    operations_[*task] += profile_.operations[n];
    for (const ValueId id : node.outputs) {
      if (id != kNoValue) made_[id] = {.axis = axis, .task = *task, .padding = padding};
    }
  }

  size_t add_task(TaskImage task) {
    tasks_.push_back(std::move(task));
    operations_.push_back(0);
    return tasks_.size() - 1;
  }

  const Profile& profile_;
  const Graph& graph_;
  const double most_operations_;
  std::vector<Made> made_;  // By value.
  std::vector<TaskImage> tasks_;
  std::vector<double> operations_;  // By task.
};

}  // namespace

std::vector<TaskImage> cut_into_tasks(const Profile& profile, double most_operations) {
  return TaskCutter(profile, most_operations).cut();
}

std::string task_name(const TaskImage& task, const Graph& graph) {
  if (task.kind == TaskImage::kOutputs) return "outputs";
  if (task.kind == TaskImage::kInput) return fmt::format("input {}", task.nodes[0]);
  const Node& node = graph.nodes[task.nodes[0]];
  return node.name.empty() ? node.op : node.name;
}

}  // namespace bitfold
