#include "platform/chip/simulation.hpp"

#include <cstdlib>

#include "bitfold/common/error.hpp"
#include "common/deferred_signals.hpp"
#include "common/progress.hpp"
#include "platform/chip/chip.hpp"
#include "platform/chip/kernel.hpp"
#include "platform/trace/tracer.hpp"

// SystemC's library refers to this, and only its own main() calls it. With it, a program needs
// none.
extern "C" __attribute__((weak)) int sc_main(int /*argc*/, char* /*argv*/[]) {
  return 1;
}

namespace bitfold {
namespace {

// SystemC would print to standard output, which is for results.
void report_on_stderr(const sc_core::sc_report& report, const sc_core::sc_actions& /*actions*/) {
  if (report.get_severity() >= sc_core::SC_ERROR) throw sc_core::sc_report(report);
  if (report.get_severity() == sc_core::SC_WARNING) print_warning(report.what());
}

bool kernel_stopped() {
  return sc_core::sc_get_status() == sc_core::SC_STOPPED;
}

/// Runs one instant after another, and shows each to the tracer once its signals have settled.
/// Returns false if a signal is to end the process.
bool trace_instants(const Design& design, Tracer& tracer) {
  run_kernel(sc_core::SC_ZERO_TIME);
  while (true) {
    while (sc_core::sc_pending_activity_at_current_time() && !kernel_stopped())
      run_kernel(sc_core::SC_ZERO_TIME);
    const auto origin = design.origin();
    if (origin && !tracer.sample(sc_core::sc_time_stamp() - *origin)) return true;
    if (!sc_core::sc_pending_activity() || kernel_stopped()) {
      design.require_finished();
      return true;
    }
    if (DeferredSignals::pending() != 0) return false;
    run_kernel(sc_core::sc_time_to_pending_activity());
  }
}

/// Runs for as long as the trace lasts. However that ends, the trace is closed first.
void run_traced(const Design& chip, const TraceOptions& options, model::ClockPeriod period,
                std::optional<Tracer>& tracer) {
  const DeferredSignals deferred;
  tracer.emplace(chip, options, period);
  try {
    tracer->close(trace_instants(chip, *tracer));
  } catch (const std::exception&) {
    tracer->close(false);
    throw;
  }
}

}  // namespace

void simulate_design(const Architecture& arch, const std::optional<TraceOptions>& trace,
                     const std::function<const Design*()>& build) {
  ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  if (sc_core::sc_get_status() != sc_core::SC_ELABORATION ||
      !sc_core::sc_get_top_level_objects().empty()) {
    throw InputError(
        "this program has a SystemC design of its own, and SystemC allows one a process; simulate "
        "before building it, or put PEs into it with bitfold::model");
  }
  sc_core::sc_report_handler::set_handler(report_on_stderr);
  static const Design* chip = nullptr;
  chip = build();
  std::optional<Tracer> tracer;
  if (trace) {
    run_traced(*chip, *trace, model::ClockPeriod(arch), tracer);
  } else {
    run_kernel(sc_core::SC_ZERO_TIME);
  }
  if (!kernel_stopped() && sc_core::sc_pending_activity()) run_kernel();
  chip->require_finished();
  if (tracer) tracer->publish();
}

void simulate_chip(const Config& config, uint32_t pe_count, const ChipOptions& options,
                   const Software& software) {
  simulate_design(config.arch, options.trace,
                  [&] { return new Chip("chip", config, pe_count, options, software); });
}

}  // namespace bitfold
