# Language level and warnings of everything that the project compiles.
function(bitfold_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # No fused multiply-add: results must not depend on the processor.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage -Wno-restrict -fno-semantic-interposition>
    $<$<BOOL:${BITFOLD_WERROR}>:-Werror>)
endfunction()

# The .cpp files of the given folders. Highway includes a *_simd.cpp file once for each
# instruction set, so those cannot join a unity build.
function(bitfold_sources out)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  set(simd ${sources})
  list(FILTER simd INCLUDE REGEX "_simd\\.cpp$")
  set_source_files_properties(${simd} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# bitfold_library(NAME [OBJECT] [FOLDERS ...] [PUBLIC libraries...] [PRIVATE libraries...])
#
# A static library of FOLDERS (default: the current one). Its include path holds links to those
# folders alone, so including a header of a library that is not linked fails to compile.
function(bitfold_library name)
  cmake_parse_arguments(arg "OBJECT" "" "FOLDERS;PUBLIC;PRIVATE" ${ARGN})
  if(NOT arg_FOLDERS)
    set(arg_FOLDERS .)
  endif()
  set(target bitfold_${name})
  set(include_root "${PROJECT_BINARY_DIR}/include/${name}")
  foreach(folder IN LISTS arg_FOLDERS)
    get_filename_component(folder "${folder}" ABSOLUTE)
    file(RELATIVE_PATH relative "${PROJECT_SOURCE_DIR}" "${folder}")
    get_filename_component(parent "${include_root}/bitfold/${relative}" DIRECTORY)
    file(MAKE_DIRECTORY "${parent}")
    file(CREATE_LINK "${folder}" "${include_root}/bitfold/${relative}" SYMBOLIC)
  endforeach()
  bitfold_sources(sources ${arg_FOLDERS})
  if(arg_OBJECT)
    add_library(${target} OBJECT ${sources})
  else()
    add_library(${target} STATIC ${sources})
  endif()
  add_library(bitfold::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${include_root}>")
  target_link_libraries(${target} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  bitfold_compile_options(${target})
endfunction()
