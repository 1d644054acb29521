#pragma once

#include "sw/emit/mesh_schedule.hpp"
#include "sw/schedule/row_rules.hpp"

namespace bitfold {

/// Cuts a graph into tasks, and sets their nodes, axes and bands. A task stays below
/// `most_operations` a pass where it can.
std::vector<TaskImage> cut_into_tasks(const Profile& profile, double most_operations);

/// The name of its first node, or what it is.
std::string task_name(const TaskImage& task, const Graph& graph);

}  // namespace bitfold
