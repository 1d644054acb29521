#include "platform/trace/chip_view.hpp"

#include <algorithm>

#include <fnmatch.h>

namespace bitfold {
namespace {

constexpr size_t kScreenRows = 40;
constexpr size_t kRowsOfOneGlob = 8;

using Globs = std::initializer_list<const char*>;

bool matches(const std::string& glob, const std::string& path) {
  return fnmatch(glob.c_str(), path.c_str(), FNM_EXTMATCH) == 0;
}

WaveVariable::Radix radix_of(const std::string& path) {
  using Radix = WaveVariable::Radix;
  if (matches("*.@(term_*|result_*|output_registers.sum_*)", path)) return Radix::kSigned;
  if (matches("*.@(bus.address|*_data|first_bits|input_[0-9]*)", path)) return Radix::kHexadecimal;
  return matches("*.wordlines*", path) ? Radix::kBinary : Radix::kDecimal;
}

std::string scope_of(const std::string& path) {
  return path.substr(0, path.rfind('.'));
}

std::vector<WaveView::Group> first_rows_by_scope(const std::vector<WaveVariable>& variables) {
  std::vector<WaveView::Group> groups;
  for (size_t i = 0; i < std::min(variables.size(), kScreenRows); ++i) {
    const std::string scope = scope_of(variables[i].path);
    if (groups.empty() || groups.back().title != scope) groups.push_back({scope});
    groups.back().variables.push_back(variables[i]);
  }
  return groups;
}

/// The scope, `depth` names long, of the first variable that matches. Empty if none does.
std::string first_scope(const std::vector<WaveVariable>& variables, const char* glob, int depth) {
  const auto found = std::ranges::find_if(
      variables, [&](const WaveVariable& variable) { return matches(glob, variable.path); });
  if (found == variables.end()) return {};
  size_t end = 0;
  for (int name = 0; name < depth; ++name) end = found->path.find('.', end + 1);
  return found->path.substr(0, end);
}

}  // namespace

std::vector<WaveVariable> wave_variables(const std::vector<model::Probe>& probes) {
  std::vector<WaveVariable> variables;
  variables.reserve(probes.size());
  for (const model::Probe& probe : probes)
    variables.push_back({probe.name, probe.width, radix_of(probe.name)});
  return variables;
}

std::vector<WaveView::Group> chip_view(const std::vector<WaveVariable>& variables) {
  if (variables.size() <= kScreenRows) return first_rows_by_scope(variables);
  std::vector<WaveView::Group> groups;
  size_t rows = 0;
  const auto add = [&](const std::string& title, const std::string& scope, Globs globs,
                       size_t most = kRowsOfOneGlob) {
    WaveView::Group& group = groups.emplace_back(WaveView::Group{title});
    for (const char* glob : globs) {
      size_t found = 0;
      for (const WaveVariable& variable : variables) {
        if (!matches(scope + "." + glob, variable.path) || found++ >= most) continue;
        group.variables.push_back(variable);
        group.variables.back().label = variable.path.substr(scope.size() + 1);
      }
    }
    rows += group.variables.size();
  };
  const std::string pe = first_scope(variables, "chip.pe*.*.*", 2);
  const std::string cu = first_scope(variables, "chip.pe*.cu*.*", 3);
  add("Host", "chip.host", {"cycle", "sample", "layer", "samples_in", "samples_out"});
  add("Tasks", "chip", {"task[1-6].@(sample|under_way|blocked)"}, 18);
  const std::string router = first_scope(variables, "chip.router*.*", 2);
  const std::string cluster = first_scope(variables, "chip.cluster*.*", 2);
  add(router, router, {"*_busy", "local_queue", "local_data"});
  add(cluster, cluster, {"@(vector_unit|gather).busy", "bus.@(valid|pe)"});
  add("Bus", "chip.bus", {"valid", "write", "address", "write_data", "read_data"});
  add("Busy PEs", "chip", {"pe+([0-9]).busy"});
  add(pe, pe,
      {"irq", "controller.segment", "sequencer.clk", "sequencer.phase", "sequencer.vector",
       "sequencer.result_[01]"});
  add(cu, cu,
      {"input_decoder.slot", "input_decoder.input_bit", "dacs.wordlines", "adcs.valid",
       "adcs.code_[01]", "output_decoder.routes", "output_decoder.@(valid|column|output)_0",
       "output_decoder.@(valid|column|output)_1", "shift_add.subtract", "shift_add.term_[01]",
       "output_registers.sum_[01]"});
  return rows > 0 ? groups : first_rows_by_scope(variables);
}

}  // namespace bitfold
