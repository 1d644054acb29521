#include "tools/report/timeline.hpp"

#include <cmath>
#include <set>

#include <fmt/core.h>

#include "sw/schedule/tasks.hpp"
#include "tools/report/report.hpp"

namespace bitfold {
namespace {

/// Beyond this many jobs, those of later passes are left out. It makes about 30 MB.
constexpr size_t kMostJobs = 250'000;

class TimelineWriter {
 public:
  explicit TimelineWriter(const Program& program) : program_(program) {}

  void add(const Span& span) {
    const std::string sample = fmt::format("sample {}", span.pass * program_.samples_per_pass());
    if (span.kind == Span::kJob) {
      return event(span, kPes, thread(kPes, {span.track, 0}, fmt::format("pe{}", span.track)),
                   program_.image.layers[span.subject].name);
    }
    if (span.kind == Span::kStep)
      return event(span, kSteps, thread(kSteps, {span.subject, span.track}, subject_of(span)),
                   sample);
    // Slices of one track may not overlap, and a task may have several passes under way.
    std::vector<uint64_t>& ends = lane_ends_[span.subject];
    auto lane = std::ranges::find_if(ends, [&](uint64_t end) { return end <= span.first_cycle; });
    if (lane == ends.end()) lane = ends.emplace(lane);
    *lane = span.end_cycle;
    event(span, kLayers, thread(kLayers, {span.subject, lane - ends.begin()}, subject_of(span)),
          span.kind == Span::kPass ? subject_of(span) + ", " + sample : subject_of(span));
  }

  std::string finish() const {
    return R"({"displayTimeUnit":"ns","traceEvents":[)" + events_ + "\n]}\n";
  }

 private:
  enum Group { kLayers = 1, kSteps, kPes };
  using Track = std::pair<uint32_t, uint32_t>;

  std::string subject_of(const Span& span) const {
    if (span.kind == Span::kProduct) return program_.image.layers[span.subject].name;
    return task_name(program_.image.schedule->tasks[span.subject],
                     program_.network.parts().interpreter.graph());
  }

  void write(const Json& event) {
    events_ += events_.empty() ? "\n" : ",\n";
    events_ += event.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  /// Viewers sort tracks by their numbers, which therefore follow the order of the spans.
  size_t thread(Group group, const Track& track, const std::string& name) {
    constexpr std::array kGroupNames{"", "Layers", "Steps", "PEs"};
    const auto name_it = [&](const char* what, size_t number, const std::string& text) {
      write({{"ph", "M"},
             {"name", what},
             {"pid", group},
             {"tid", number},
             {"args", {{"name", text}}}});
    };
    if (groups_.insert(group).second) name_it("process_name", 0, kGroupNames[group]);
    const auto [entry, is_new] = threads_.try_emplace({group, track}, threads_.size() + kPes + 1);
    if (is_new) name_it("thread_name", entry->second, name);
    return entry->second;
  }

  // In whole nanoseconds, so that rounding cannot make neighbours overlap.
  void event(const Span& span, Group group, size_t number, const std::string& name) {
    const auto ns = [&](uint64_t cycle) {
      return std::round(static_cast<double>(cycle) / program_.image.config.arch.clock_ghz);
    };
    write({{"ph", "X"},
           {"name", name},
           {"pid", group},
           {"tid", number},
           {"ts", ns(span.first_cycle) / 1e3},
           {"dur", (ns(span.end_cycle) - ns(span.first_cycle)) / 1e3},
           {"args",
            {{"sample", span.pass * program_.samples_per_pass()}, {"cycle", span.first_cycle}}}});
  }

  const Program& program_;
  std::string events_;
  std::set<Group> groups_;
  std::map<std::pair<Group, Track>, size_t> threads_;
  std::map<uint32_t, std::vector<uint64_t>> lane_ends_;
};

}  // namespace

std::string timeline_text(const Program& program, const std::vector<Span>& spans) {
  std::array<size_t, kTimelinePasses> jobs{};
  for (const Span& span : spans) jobs[span.pass] += span.kind == Span::kJob;
  uint32_t passes = 1;
  for (size_t all = jobs[0]; passes < jobs.size() && (all += jobs[passes]) <= kMostJobs;) ++passes;

  std::vector<Span> sorted = spans;
  std::ranges::sort(sorted, {}, [](const Span& span) {
    return std::tuple(span.kind, span.kind == Span::kJob ? 0 : span.subject, span.track,
                      span.first_cycle);
  });
  TimelineWriter writer(program);
  for (const Span& span : sorted) {
    if (span.kind != Span::kJob || span.pass < passes) writer.add(span);
  }
  return writer.finish();
}

}  // namespace bitfold
