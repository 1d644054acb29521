#pragma once

/// The public interface of bitfold::compiler. Only what is named here is kept stable.

// Config, load_config; InputError, which every bad file or key throws.
#include "bitfold/common/error.hpp"
#include "bitfold/hw/spec/config.hpp"
// Layer, WeightMatrix, Image, compile_layers: integer matrices to an image.
#include "bitfold/sw/emit/compile.hpp"
// import_model, Program, compile_program, save_program, load_program, Network::run: whole networks.
#include "bitfold/sw/runtime/program.hpp"
// Bus, Driver: running an image on PEs behind a bus of your own.
#include "bitfold/sw/runtime/driver.hpp"
