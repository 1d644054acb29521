#include "tools/cli/publish.hpp"

#include <iostream>
#include <set>

#include <fmt/core.h>

#include "common/arithmetic.hpp"
#include "common/progress.hpp"
#include "common/text.hpp"
#include "tools/compare/comparison.hpp"
#include "tools/html/page.hpp"
#include "tools/report/fidelity_report.hpp"
#include "tools/report/summary.hpp"

namespace bitfold::cli {
namespace {

ExitStatus judge(const Json& run, bool exact) {
  if (run["counters"]["index_faults"] > 0) {
    print_warning(
        fmt::format("broken index tables: {} entries read were out of range; see index_faults for "
                    "each layer in report.json",
                    run["counters"]["index_faults"].dump()));
  }
  if (const uint64_t bytes = run.value("oversize_bytes", uint64_t{0}); bytes > 0) {
    print_warning(fmt::format(
        "a tensor whose size depends on the data was {} bytes larger than its buffer, so "
        "the SRAM's area is too low; put such a sample first in --calibrate",
        bytes));
  }
  const Json& wrong = run["mismatches"] == 0 ? run["output_mismatches"] : run["mismatches"];
  if (!exact || wrong.is_null() || wrong == 0) return kDone;
  std::cerr << "bitfold: error: " << wrong
            << " values differ from the integer reference, although cells are ideal and the ADC "
               "cannot clip\n";
  return kCheckFailed;
}

}  // namespace

void warn_about_clock(const std::vector<const Config*>& configs) {
  std::set<std::string> printed;
  for (const Config* config : configs) {
    for (const std::string& warning : clock_warnings(*config)) {
      if (printed.insert(warning).second) print_warning(warning);
    }
  }
}

void warn_about_hardware(const Config& config) {
  warn_about_clock({&config});
  const Architecture& arch = config.arch;
  const Devices& devices = config.devices;
  if (devices.map_around && !arch.index_tables)
    print_warning("devices.map_around does nothing here: without index tables, no OU can move");
  if (!devices.errors.empty() && devices.age_s > devices.errors.back().age_s && !devices.drifts()) {
    print_warning(
        fmt::format("devices.age_s: the cells were measured up to {} s, and are taken to stay as "
                    "they were then",
                    devices.errors.back().age_s));
  }
  if (!arch.adc_can_clip() || arch.adc_range != 0) return;
  const int largest = arch.max_column_sum();
  print_warning(fmt::format(
      "the ADC can clip: {} rows of {}-bit cells{} sum to {} at most, but {} bits reach {}; {}",
      arch.ou_height, arch.cell_bits,
      arch.dac_bits > 1 ? fmt::format(" on {}-bit DACs", arch.dac_bits) : "", largest,
      arch.adc_bits, arch.max_adc_code(),
      largest > UINT16_MAX ? "no adc.bits would be exact"
                           : fmt::format("adc.bits={} would be exact", bits_for(largest))));
}

ExitStatus publish_run(const Program& program, const Json& report, OutputFolder& out) {
  out.write("report.json", json_text(report));
  out.write("report.html", run_page(report, program));
  out.commit();
  std::cout << summary_text(report) << std::flush;
  if (const std::string warning = fidelity_warning(report); !warning.empty())
    print_warning(warning);
  return judge(report["run"], must_be_exact(program.image.config));
}

ExitStatus publish_comparison(const Json& report, OutputFolder& out) {
  out.write("report.json", json_text(report));
  out.write("results.csv", csv_text(comparison_table(report)));
  out.write("report.html", comparison_page(report));
  out.commit();
  std::cout << comparison_text(report);
  if (const auto technologies = technologies_in(report); technologies.size() > 1) {
    print_warning(fmt::format(
        "the schemes are priced with different technologies ({}); --set technology=NAME gives "
        "all the same one",
        join(technologies)));
  }
  ExitStatus status = kDone;
  for (const char* list : kComparisonLists) {
    for (const Json& entry : report[list])
      status = std::max(status, judge(entry["run"], entry["must_be_exact"]));
  }
  return status;
}

}  // namespace bitfold::cli
