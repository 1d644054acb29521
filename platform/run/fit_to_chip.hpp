#pragma once

#include <optional>

#include "bitfold/compiler.hpp"
#include "bitfold/simulator/dataset.hpp"

namespace bitfold {

/// Turns `adc.range: calibrated` into a number: of several ranges, the one with which the layers'
/// relative errors on the first few samples add up least. Does nothing for any other setting.
void calibrate_adc_range(Program& program, const Dataset& samples, int jobs);

/// The program as one chip will run it: with its ADC range chosen, and its OUs arranged around the
/// stuck cells. Nothing if the configuration asks for neither.
std::optional<Program> fit_to_chip(const Program& program, const Dataset& dataset, int jobs);

}  // namespace bitfold
