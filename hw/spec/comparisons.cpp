// Defaulted here, because the public headers that declare them must also read as C++17.
#include "bitfold/spec/address_map.hpp"
#include "bitfold/spec/config.hpp"
#include "bitfold/spec/counters.hpp"

namespace bitfold {

bool ErrorCurve::operator==(const ErrorCurve&) const = default;
bool Devices::operator==(const Devices&) const = default;
bool Technology::operator==(const Technology&) const = default;
bool MeshSettings::operator==(const MeshSettings&) const = default;
bool Timing::operator==(const Timing&) const = default;
bool PeTiming::operator==(const PeTiming&) const = default;
bool Config::operator==(const Config&) const = default;
bool CompilerSettings::operator==(const CompilerSettings&) const = default;
bool Counters::operator==(const Counters&) const = default;
bool Architecture::operator==(const Architecture&) const = default;
bool PlaneEntry::operator==(const PlaneEntry&) const = default;
bool SegmentEntry::operator==(const SegmentEntry&) const = default;

}  // namespace bitfold
