#include "sw/schedule/buffers.hpp"

#include <cmath>

#include "common/arithmetic.hpp"

namespace bitfold {
namespace {

constexpr int64_t kPassTicks = 1 << 20;

/// Every task takes its steps at an even pace, and starts as early as it can then never be late.
/// Of what happens at one tick, the earlier task acts first.
class Timetable {
 public:
  Timetable(const Dataflow& flow, std::vector<int64_t> step_ticks)
      : flow_(flow), step_ticks_(std::move(step_ticks)), offsets_(flow.tasks.size()) {
    for (size_t t = 0; t < flow.tasks.size(); ++t) {
      int64_t offset = 0;
      for (const size_t c : flow.tasks[t].inputs) {
        const Channel& channel = flow.channels[c];
        size_t written = 0;
        for (size_t step = 0; step < channel.reads.size(); ++step) {
          while (channel.writes[written].end < channel.awaited(step)) ++written;
          offset = std::max(offset, end(channel.writer, written) - start(t, step));
        }
      }
      offsets_[t] = offset;
    }
  }

  /// The most rows that are written and not yet released, in an endless run.
  int64_t rows_needed(const Channel& channel) const {
    int64_t most = 0;
    for (size_t step = 0; step < channel.writes.size(); ++step) {
      most = std::max(
          most, channel.writes[step].end - released_before(channel, end(channel.writer, step)));
    }
    return most;
  }

 private:
  int64_t start(size_t task, size_t step) const {
    return offsets_[task] +
           kPassTicks * static_cast<int64_t>(step) / static_cast<int64_t>(flow_.tasks[task].steps);
  }
  int64_t end(size_t task, size_t step) const { return start(task, step) + step_ticks_[task]; }

  /// Counted from the first row of pass 0, and so below zero while earlier passes are unfinished.
  int64_t released_before(const Channel& channel, int64_t tick) const {
    int64_t pass = 0;
    while (start(channel.reader, 0) + pass * kPassTicks >= tick) --pass;
    size_t step = channel.reads.size() - 1;
    while (start(channel.reader, step) + pass * kPassTicks >= tick) --step;
    return pass * channel.rows() + channel.released(step);
  }

  const Dataflow& flow_;
  const std::vector<int64_t> step_ticks_;
  std::vector<int64_t> offsets_;
};

}  // namespace

void size_buffers(std::vector<TaskImage>& tasks, const Dataflow& flow,
                  const std::vector<double>& step_times) {
  std::vector<int64_t> ticks;
  for (size_t t = 0; t < tasks.size(); ++t) {
    const auto steps = static_cast<double>(flow.tasks[t].steps);
    const double under_way = std::min<double>(step_times[t] * steps, kMostContexts);
    tasks[t].contexts = static_cast<uint32_t>(std::max(std::ceil(under_way), 1.0));
    ticks.push_back(static_cast<int64_t>(under_way / steps * kPassTicks));
  }
  const Timetable paced(flow, ticks);
  // Steps that take no time need one context each, so this one runs whatever was chosen above.
  const Timetable instant(flow, std::vector<int64_t>(tasks.size()));
  for (size_t t = 0; t < tasks.size(); ++t) {
    tasks[t].buffers.clear();
    for (const size_t c : flow.tasks[t].inputs) {
      const Channel& channel = flow.channels[c];
      // One band more lets the writer go on while its last is on the way and waits to be read.
      const int64_t spare = step_times[t] > 0 ? channel.writes[0].count() : 0;
      const int64_t rows =
          std::max(paced.rows_needed(channel) + spare, instant.rows_needed(channel));
      tasks[t].buffers.push_back({static_cast<uint64_t>(rows), channel.row_bytes()});
    }
  }
}

}  // namespace bitfold
