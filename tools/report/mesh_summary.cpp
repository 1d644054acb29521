#include "tools/report/mesh_summary.hpp"

#include <fmt/core.h>

#include "common/text.hpp"
#include "tools/report/summary.hpp"

namespace bitfold {

std::vector<std::string> mesh_fact(const Json& mesh) {
  return {
      "Mesh",
      fmt::format("{} x {} routers, {} PEs, {} of SRAM a cluster, {} tasks; estimated {} samples/s",
                  mesh["columns"].dump(), mesh["rows"].dump(), mesh["pe_count"].dump(),
                  with_prefix(mesh["sram_bytes"], "B"), mesh["tasks"].size(),
                  figure_text(mesh["estimated_samples_per_s"]))};
}

void add_mesh_run_facts(const Json& run, Table& facts) {
  const auto each = [&](double picojoules) {
    return energy_text(picojoules / run["samples"].get<double>());
  };
  const Json& network = run["network_energy_pj"];
  const Json& limit = run["bottleneck"];
  const Json& time = run["pe_time"];
  facts.push_back(
      {"Cycles", fmt::format("{} in all; the first sample takes {}, and each further one {} cycles",
                             run["cycles"].dump(), time_text(run["latency_us"]),
                             figure_text(run["interval_cycles"]))});
  facts.push_back(
      {"Bottleneck",
       fmt::format("{}, busy {} of the time; raise {}", limit["name"].get<std::string>(),
                   percent_text(limit["load"]), limit["key"].get<std::string>())});
  facts.push_back(
      {"PE time",
       fmt::format("{} working in the steady state; in this run {} working, {} starved, {} blocked",
                   percent_text(run["pe_utilisation"]), percent_text(time["working"]),
                   percent_text(time["starved"]), percent_text(time["blocked"]))});
  facts.push_back(
      {"Energy",
       fmt::format("{} a sample: PEs {}, buses {}, SRAM {}, vector units {}, network {}, port {}, "
                   "leakage {}",
                   each(run["total_energy_pj"]), each(run["energy_pj"]),
                   each(run["bus"]["energy_pj"]), each(run["memory"]["energy_pj"]),
                   each(run["host"]["energy_pj"]),
                   each(network["routers"].get<double>() + network["links"].get<double>()),
                   each(network["port"]), each(run["leakage_pj"]))});
}

}  // namespace bitfold
