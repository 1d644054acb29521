#include "tools/report/fidelity_report.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/text.hpp"
#include "sw/network/network_parts.hpp"
#include "sw/quantize/error_sources.hpp"
#include "tools/report/summary.hpp"

namespace bitfold {
namespace {

size_t worst_output(const RunTotals& totals) {
  return std::ranges::max_element(totals.fidelity, {}, &OutputFidelity::error) -
         totals.fidelity.begin();
}

/// Each layer costs a run of the float model, so a large network gets a single sample.
std::vector<Tensor> worst_samples(const Network& network, const Dataset& dataset,
                                  const OutputFidelity& fidelity) {
  constexpr double kAffordableMacs = 1e10;
  std::vector<size_t> chosen = fidelity.worst_passes;
  chosen.resize(std::min(affordable_samples(network, kAffordableMacs), chosen.size()));
  std::ranges::sort(chosen);
  std::vector<Tensor> samples = dataset.samples->read_inputs(chosen[0], 1);
  for (size_t i = 1; i < chosen.size(); ++i) {
    const std::vector<Tensor> more = dataset.samples->read_inputs(chosen[i], 1);
    for (size_t input = 0; input < samples.size(); ++input)
      samples[input] = concatenate({samples[input], more[input]}, 0);
  }
  return samples;
}

/// The largest few, and none that is small beside the first.
Json largest_sources(const Network& network, const std::vector<double>& errors, const char* cause) {
  constexpr size_t kMostNamed = 5;
  constexpr double kLeastShare = 0.3;
  std::vector<size_t> order(errors.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t layer) { return errors[layer]; });
  Json sources = Json::array();
  for (const size_t layer : order) {
    const double error = errors[layer];
    if (sources.size() == kMostNamed || error == 0 || error < kLeastShare * errors[order[0]]) break;
    sources.push_back(
        {{"layer", network.layers()[layer].name}, {"cause", cause}, {"error", error}});
  }
  return sources;
}

}  // namespace

Json outputs_report(const Network& network) {
  Json outputs = Json::array();
  for (const OutputSpec& spec : network.output_specs()) {
    outputs.push_back({{"name", spec.name},
                       {"type", name_of(spec.type)},
                       {"shape", spec.varies ? Json() : Json(spec.sample_shape)}});
  }
  return outputs;
}

Json tolerance_report(const Program& program) {
  const NetworkParts& parts = program.network.parts();
  const double tolerance = program.image.config.compiler.tolerance;
  if (tolerance == 0) return {};
  return {{"met", parts.held_back_error <= tolerance},
          {"held_back_error", parts.held_back_error},
          {"layers", parts.chosen_settings}};
}

void add_fidelity(const RunTotals& totals, Json& report) {
  const bool is_known = totals.float_model_ran();
  for (size_t i = 0; i < report["outputs"].size(); ++i)
    report["outputs"][i]["float_error"] = is_known ? Json(totals.fidelity[i].error) : Json();
  Json& run = report["run"];
  run["float_error"] = is_known ? Json(totals.fidelity[worst_output(totals)].error) : Json();
  run["scored_output"] = totals.labelled ? report["outputs"][totals.scored_output]["name"] : Json();
}

void add_error_sources(const Model& model, const Program& program, const Dataset& dataset,
                       const RunTotals& totals, int threads, Json& report) {
  const Network& network = program.network;
  if (!totals.float_model_ran() || network.layers().empty()) return;
  const size_t output = worst_output(totals);
  const OutputFidelity& fidelity = totals.fidelity[output];
  if (fidelity.error <= kLargeFloatError) return;
  // Independent errors add as squares.
  const bool is_hardware = 2 * std::pow(fidelity.reference_error, 2) < std::pow(fidelity.error, 2);
  std::vector<double> errors;
  if (is_hardware) {
    for (const Json& layer : report["layers"])
      errors.push_back(layer["relative_error"].is_null() ? 0
                                                         : layer["relative_error"].get<double>());
  } else if (network.is_matrix()) {
    errors = {fidelity.reference_error};
  } else if (!network.parts().example.empty()) {
    const std::vector<Tensor> samples = worst_samples(network, dataset, fidelity);
    for (const auto& of_layer : errors_of_single_layers(
             fix_model(model.parts(), network.parts().example).fixed, network, samples, threads))
      errors.push_back(of_layer[output]);
  }
  report["run"]["error_sources"] =
      largest_sources(network, errors, is_hardware ? "hardware" : "quantisation");
}

std::string fidelity_warning(const Json& report) {
  const Json& run = report["run"];
  if (run["float_error"].is_null() || run["float_error"] <= kLargeFloatError) return {};
  const auto worst = std::ranges::find_if(report["outputs"], [&](const Json& output) {
    return output["float_error"] == run["float_error"];
  });
  std::string text =
      fmt::format("output '{}' differs from the float model by {}",
                  (*worst)["name"].get<std::string>(), error_text(run["float_error"]));
  const Json sources = run.value("error_sources", Json::array());
  if (sources.empty()) return text;
  std::vector<std::string> named;
  for (const Json& source : sources) {
    named.push_back(
        fmt::format("'{}' ({})", source["layer"].get<std::string>(), error_text(source["error"])));
  }
  if (sources[0]["cause"] == "hardware")
    return text + ", mostly by clipping or device errors; the sums are worst in " + join(named);
  return fmt::format(
      "{}; pruning and rounding cause the most in {}; --layer can give a layer more bits, less "
      "sparsity or place=host",
      text, join(named));
}

}  // namespace bitfold
