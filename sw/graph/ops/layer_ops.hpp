#pragma once

#include <span>
#include <string_view>

namespace bitfold {

/// Floats to the integers of a layer's input. Gives them and their scale.
/// Attributes: "bits", and "range" (least and most) unless each sample sets its own. One signed bit
/// gives -1 or 1.
inline constexpr const char* kLayerQuantize = "bitfold.LayerQuantize";

/// A product on the ProductEngine: a convolution if it has "kernel_shape", else over the last
/// axis. Attributes: "layer", the convolution's, and "bits" where the input's range is unchecked.
inline constexpr const char* kLayerProduct = "bitfold.LayerProduct";

/// An attribute of kLayerProduct: int8 inputs are -1 or 1, or 0 for padding. The PEs get one bit,
/// 0 or 1, and the host corrects the sums.
inline constexpr const char* kBipolarInputs = "bipolar_inputs";

/// An attribute of kLayerProduct: int8 inputs reach the PEs shifted left by so many bits. Their
/// spare bits are then zeros, which a PE can skip, and not copies of the sign.
inline constexpr const char* kInputShift = "input_shift";

/// An attribute of kLayerProduct: a weight stands for twice its value, less its zero point. So
/// the one bit of -1 or 0 can stand for -1 or 1.
inline constexpr const char* kDoubledWeights = "doubled_weights";

/// The inputs of kLayerProduct. Without the scales it gives int32, and so it does with
/// kIntegerResult, by rounding.
enum LayerInput : size_t {
  kLayerIntegers,
  kLayerInputScale,
  kLayerInputZero,
  kLayerWeightScales,  ///< This and the rest have one value for each column.
  kLayerWeightZeros,
  kLayerWeightSums,  ///< Needed with kLayerInputZero or kBipolarInputs.
  kLayerBias,
  kLayerInputCount,
};

/// An interval that holds zero.
struct ValueRange {
  float least = 0;
  float most = 0;

  /// Passes over NaN and infinities.
  void include(std::span<const float> values);
};

/// To the nearest whole number, halves to even, for magnitudes below 2^22. Unlike
/// std::nearbyint, it vectorises on every x86-64.
inline float round_small(float value) {
  constexpr float kShift = 0x1.8p23F;
  return (value + kShift) - kShift;
}

/// Like std::clamp, but NaN becomes `least`.
inline float saturate(float value, float least, float most) {
  value = value > least ? value : least;
  return value < most ? value : most;
}

}  // namespace bitfold
