#pragma once

#include <cstdint>

namespace bitfold::model {

/// The value that a standard normal exceeds with probability `tail`, 0.5 at most.
double upper_quantile(double tail);

double normal_density(double value);

/// A standard normal value from 64 random bits.
double normal_from(uint64_t bits);

}  // namespace bitfold::model
