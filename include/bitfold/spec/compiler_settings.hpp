#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace bitfold {

enum class Encoding { kTwos, kSplit, kAuto, kOffset };
enum class Objective { kOus, kEnergy, kTime, kEdp };
enum class Placement { kPacked, kSpread };
enum class PruningScope { kLayer, kGlobal };
enum class ScaleScope { kChannel, kTensor };
enum class Quantizer { kMinmax, kTuned };
enum class InputRanges { kAuto, kCalibrated, kSample };
enum class Place { kPe, kHost };

/// A key's value for the layers whose names match a glob.
struct LayerRule {
  std::string glob;
  std::string key;
  std::string value;
  std::string place;  ///< Where the user gave it, for messages. It does not count in comparisons.

  bool operator==(const LayerRule&) const;
};

/// What the compiler is asked for. An image records it.
struct CompilerSettings {
  std::string mapper = "search";
  int effort = 150;  ///< Moves of the search on a full plane; docs/mappers.md defines them.
  bool column_sums = true;
  bool own_rows = true;
  bool choose_columns = true;
  Encoding encoding = Encoding::kTwos;
  Placement placement = Placement::kPacked;
  double sparsity = 0;
  PruningScope pruning = PruningScope::kLayer;
  ScaleScope weight_scales = ScaleScope::kChannel;
  Quantizer quantizer = Quantizer::kMinmax;
  double tolerance = 0;  ///< Above 0, the compiler chooses `layers` to keep the error below this.
  InputRanges input_ranges = InputRanges::kAuto;
  Place place = Place::kPe;
  std::vector<LayerRule> layers;  ///< Of two that match a layer, the later wins.
  Objective objective = Objective::kOus;

  bool operator==(const CompilerSettings&) const;
};

}  // namespace bitfold
