#pragma once

/// The public interface of bitfold::model. Only what is named here is kept stable.

// model::Pe, model::PeSetup, model::Level: the SystemC module.
#include "bitfold/hw/model/pe.hpp"
// AddressMap, SegmentEntry, Counters, reg::*: what its socket answers to.
#include "bitfold/hw/spec/address_map.hpp"
#include "bitfold/hw/spec/counters.hpp"
#include "bitfold/hw/spec/registers.hpp"
// Config, load_config: its sizes.
#include "bitfold/hw/spec/config.hpp"
