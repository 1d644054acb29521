#include "platform/trace/tracer.hpp"

#include <set>

#include <fnmatch.h>

#include "bitfold/common/error.hpp"
#include "common/progress.hpp"
#include "platform/trace/chip_view.hpp"

namespace bitfold {
namespace {

// Single cycles can be read on a screen that shows about this many.
constexpr uint64_t kCyclesInView = 24;
constexpr uint64_t kCyclesBefore = 6;  // An input bit reaches the ADCs in fewer.

bool selects(const std::string& glob, const std::string& name) {
  const char* below_root = name.c_str() + name.find('.') + 1;
  for (const std::string& pattern : {glob, glob + ".*"}) {
    if (fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
        fnmatch(pattern.c_str(), below_root, 0) == 0)
      return true;
  }
  return false;
}

std::vector<model::Probe> select_probes(const sc_core::sc_object& root,
                                        const std::vector<std::string>& chosen) {
  const std::vector<std::string> defaults{"host",     "bus",           "pe0",     "pe*.busy",
                                          "pe*.irq",  "port",          "router0", "router*_busy",
                                          "cluster0", "cluster*.busy", "task*"};
  std::set<std::string> unused(chosen.begin(), chosen.end());
  std::vector<model::Probe> probes = collect_probes(root, [&](const std::string& name) {
    bool wanted = false;
    for (const std::string& glob : chosen.empty() ? defaults : chosen) {
      if (!selects(glob, name)) continue;
      wanted = true;
      unused.erase(glob);
    }
    return wanted;
  });
  if (!unused.empty()) {
    throw InputError(
        "--vcd-signals: '{}' matches no signal; names look like 'pe0.busy' and, with "
        "--level cycle, 'pe0.cu7.adcs.code_0'",
        *unused.begin());
  }
  return probes;
}

size_t find_adc_code(const std::vector<model::Probe>& probes) {
  const auto found = std::ranges::find_if(
      probes, [](const model::Probe& probe) { return probe.name.ends_with(".adcs.code_0"); });
  return found - probes.begin();
}

uint64_t picoseconds_in(const sc_core::sc_time& time) {
  return std::llround(time / sc_core::sc_time(1, sc_core::SC_PS));
}

}  // namespace

std::vector<model::Probe> collect_probes(const sc_core::sc_object& root,
                                         const std::function<bool(const std::string&)>& wanted) {
  std::vector<model::Probe> found;
  if (const auto* module = dynamic_cast<const model::Probed*>(&root)) {
    for (model::Probe& probe : module->probes()) {
      probe.name = std::string(root.name()) + "." + probe.name;
      if (wanted(probe.name)) found.push_back(std::move(probe));
    }
  }
  for (const sc_core::sc_object* child : root.get_child_objects()) {
    std::ranges::move(collect_probes(*child, wanted), std::back_inserter(found));
  }
  return found;
}

Tracer::Tracer(const sc_core::sc_object& root, const TraceOptions& options,
               model::ClockPeriod period)
    : options_(options),
      period_(period),
      probes_(select_probes(root, options.signals)),
      writer_(options.file, wave_variables(probes_)),
      values_(probes_.size()),
      adc_code_(find_adc_code(probes_)) {}

bool Tracer::sample(const sc_core::sc_time& time) {
  const CycleWindow window = options_.window.value_or(CycleWindow{});
  last_cycle_ = period_.cycles_in(time);
  if (last_cycle_ >= window.first && !started_) {
    started_ = true;
    // The window may open between two events, with the values that the earlier one left.
    if (time > period_.times(window.first)) write(period_.times(window.first));
  }
  const bool too_large = !options_.window && writer_.vcd_bytes() >= kDefaultTraceBytes;
  if (too_large) {
    print_note(fmt::format(
        "{}: the trace ends at cycle {}, to stay small; --vcd-window chooses other cycles",
        options_.file.string(), last_cycle_));
  }
  if (too_large || last_cycle_ > window.last) {
    close_at(too_large ? time : period_.times(window.last + 1), true);
    return false;
  }
  std::ranges::transform(probes_, values_.begin(),
                         [](const model::Probe& probe) { return probe.read(); });
  if (started_) write(time);
  return true;
}

void Tracer::write(const sc_core::sc_time& time) {
  if (!first_code_cycle_ && adc_code_ < values_.size() && values_[adc_code_] != 0)
    first_code_cycle_ = period_.cycles_in(time);
  try {
    writer_.sample(picoseconds_in(time), values_);
  } catch (const InputError&) {
    closed_ = true;  // Nothing may follow the bytes that were lost.
    throw;
  }
}

void Tracer::close(bool whole) {
  if (closed_) return;
  if (whole && !started_) {
    print_warning(
        fmt::format("{}: the trace is empty: the run ended in cycle {}, before the window",
                    options_.file.string(), last_cycle_));
  }
  close_at(period_.times(last_cycle_ + 1), whole);
}

void Tracer::close_at(const sc_core::sc_time& end, bool whole) {
  closed_ = true;
  const auto start_of = [&](uint64_t cycle) { return picoseconds_in(period_.times(cycle)); };
  const uint64_t first_cycle = started_ ? options_.window.value_or(CycleWindow{}).first : 0;
  const uint64_t end_ps = picoseconds_in(end);
  WaveView view{chip_view(wave_variables(probes_)), start_of(first_cycle), end_ps};
  if (started_ && adc_code_ < probes_.size()) {
    const uint64_t cycle =
        std::max(first_code_cycle_.value_or(0), first_cycle + kCyclesBefore) - kCyclesBefore;
    view.first_ps = start_of(cycle);
    view.end_ps = std::min(end_ps, start_of(cycle + kCyclesInView));
  }
  view.marker_ps = (view.first_ps + view.end_ps) / 2;
  writer_.close(end_ps, whole, std::move(view));
}

void Tracer::publish() const {
  writer_.publish();
}

}  // namespace bitfold
