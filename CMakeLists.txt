cmake_minimum_required(VERSION 3.25)
project(bitfold VERSION 0.3.0 LANGUAGES CXX
  DESCRIPTION "Compiler and SystemC model for an RRAM compute-in-memory accelerator")

option(BITFOLD_BUILD_PROGRAM "Build the program besides the libraries" ${PROJECT_IS_TOP_LEVEL})
option(BITFOLD_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BITFOLD_BUILD_PYTHON "Build the Python package, if pybind11 is there" ${PROJECT_IS_TOP_LEVEL})
option(BITFOLD_FUZZ "Link the fuzz targets with libFuzzer" OFF)
option(BITFOLD_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)
include(cmake/IncludeRules.cmake)
include(cmake/Embed.cmake)
include(cmake/Mappers.cmake)

# A project that fetches bitfold compiles only the libraries that it links.
set(on_demand "")
if(NOT BITFOLD_BUILD_PROGRAM)
  set(on_demand EXCLUDE_FROM_ALL)
endif()

# Each folder depends only on those before it.
foreach(folder IN ITEMS common hw/spec hw/cost hw/model sw platform tools)
  add_subdirectory(${folder} ${on_demand})
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  bitfold_check_includes()
endif()

if(PROJECT_IS_TOP_LEVEL AND BITFOLD_BUILD_PROGRAM)
  include(cmake/Install.cmake)
endif()

if(BITFOLD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
elseif(BITFOLD_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
