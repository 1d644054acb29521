cmake_minimum_required(VERSION 3.25)
project(embedding LANGUAGES CXX)

set(BITFOLD_GIT_URL "" CACHE STRING "Build bitfold from this repository instead of finding it")
set(BITFOLD_GIT_TAG main CACHE STRING "The branch, tag or commit to build")

if(BITFOLD_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(bitfold GIT_REPOSITORY "${BITFOLD_GIT_URL}" GIT_TAG "${BITFOLD_GIT_TAG}")
  FetchContent_MakeAvailable(bitfold)
else()
  find_package(bitfold REQUIRED)
endif()

add_executable(embedding main.cpp)
target_link_libraries(embedding PRIVATE bitfold::compiler bitfold::model)
