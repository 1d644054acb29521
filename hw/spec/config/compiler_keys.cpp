#include "hw/spec/config/config_key.hpp"
#include "hw/spec/config/layer_rules.hpp"
#include "hw/spec/config/python_mappers.hpp"

namespace bitfold {
namespace {

ConfigKey mapper_key() {
  ConfigKey key = keys::word("mapper", Binding::kImage, &CompilerSettings::mapper, mapper_names(),
                             "How a plane becomes OUs");
  key.set = [set_built_in = key.set](Config& config, const std::string& name) {
    if (!is_python_mapper(name)) return set_built_in(config, name);
    config.compiler.mapper = name;
  };
  return key;
}

}  // namespace

std::vector<ConfigKey> compiler_keys() {
  using C = CompilerSettings;
  constexpr Binding kImage = Binding::kImage;
  constexpr int kMaxEffort = 30'000;
  return {
      mapper_key(),
      keys::choice("objective", kImage, &C::objective, {"ous", "energy", "time", "edp"},
                   "What tiling, encoding and mapping minimise; edp is energy times time"),
      keys::integer("effort", kImage, &C::effort, {0, kMaxEffort, {{"max", kMaxEffort}}},
                    "Moves of search, repim and hoon on a full plane"),
      keys::boolean("search.sums", kImage, &C::column_sums,
                    "Let search leave out a column that is the sum of two stored ones"),
      keys::boolean("search.own_rows", kImage, &C::own_rows,
                    "Let search try OUs that each choose their own rows"),
      keys::boolean("search.tiles", kImage, &C::choose_columns,
                    "Let search give a layer's narrow last tiles its lightest columns"),
      keys::choice("weights.encoding", kImage, &C::encoding, {"twos", "split", "auto", "offset"},
                   "How signed weights become planes"),
      keys::choice("weights.scales", kImage, &C::weight_scales, {"channel", "tensor"},
                   "One quantisation scale for each output channel, or for the layer"),
      keys::real("sparsity", kImage, &C::sparsity, 0, 1, "Share of the weights pruned to zero"),
      keys::choice("pruning", kImage, &C::pruning, {"layer", "global"},
                   "Prune each layer alike, or by one threshold for the network"),
      keys::choice("placement", kImage, &C::placement, {"packed", "spread"},
                   "Share PEs between segments, or give each its own"),
      keys::choice(
          "quantizer", kImage, &C::quantizer, {"minmax", "tuned"},
          "Round and prune each weight alone, or fit each layer to the calibration samples"),
      keys::choice("inputs.ranges", kImage, &C::input_ranges, {"auto", "calibrated", "sample"},
                   "Whether a layer's input has one range, or each sample sets its own"),
      keys::real("tolerance", kImage, &C::tolerance, 0, 10,
                 "Choose each layer's settings to keep run.float_error below this; 0 does not"),
      keys::choice("place", kImage, &C::place, {"pe", "host"},
                   "Whether a layer runs on the PEs, or on the host in floating point"),
      {kLayersKey, kImage, "a list of GLOB:KEY=VALUE", "Settings for single layers",
       [](Config& config, const std::string& text) {
         add_layer_rules(config.compiler.layers, text);
       },
       [](const Config& config) { return ConfigValue(rules_text(config.compiler.layers)); }},
  };
}

}  // namespace bitfold
