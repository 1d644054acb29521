#pragma once

namespace bitfold {

/// Keys' cubic convolution kernel, at the distance `d`.
inline float cubic_weight(float d, float a) {
  if (d >= 2) return 0;
  return d <= 1 ? ((a + 2) * d - (a + 3)) * d * d + 1 : (((d - 5) * d + 8) * d - 4) * a;
}

}  // namespace bitfold
