cmake_minimum_required(VERSION 3.25)
project(bitfold VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "Compiler and SystemC model for an RRAM compute-in-memory accelerator")

option(BITFOLD_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BITFOLD_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/Embed.cmake)

add_subdirectory(common)
add_subdirectory(hw/spec)
add_subdirectory(hw/model)
add_subdirectory(sw)
add_subdirectory(platform)

if(BITFOLD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
