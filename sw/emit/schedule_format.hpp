#pragma once

#include "sw/emit/manifest.hpp"
#include "sw/emit/mesh_schedule.hpp"

/// A mesh's schedule as the manifest holds it.
namespace bitfold::manifest {

Json encode_schedule(const MeshSchedule& schedule);

/// It checks each number alone. Its InputErrors hold only the cause.
MeshSchedule decode_schedule(const Json& stored);

}  // namespace bitfold::manifest
