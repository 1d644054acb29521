#pragma once

#include "sw/schedule/dataflow.hpp"

namespace bitfold {

/// Sets the tasks' contexts and buffers, so that the pipeline keeps its pace if a step of each task
/// takes `step_times` at most. These are fractions of the time between two passes.
///
/// With any times, even zeros, the tasks cannot deadlock. The sizes are those with which one
/// timetable runs, in which each step starts once its rows are there. A step that can run stays
/// able to whatever the others do, so if one order of the steps finishes, every order does.
void size_buffers(std::vector<TaskImage>& tasks, const Dataflow& flow,
                  const std::vector<double>& step_times);

}  // namespace bitfold
