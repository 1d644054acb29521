# Debian's NumPy belongs to Debian's own interpreter, which may not be the first on PATH.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 3.10 QUIET COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)  # Only its headers are used.
find_package(pybind11 CONFIG QUIET)
if(NOT Python3_FOUND OR NOT pybind11_FOUND)
  message(STATUS "bitfold: no Python package, which needs python3-dev and pybind11-dev")
  return()
endif()

bitfold_library(native OBJECT FOLDERS native
  PRIVATE bitfold::golden bitfold::emit pybind11::headers Python3::Module)
# It only passes arguments on, and pybind11's templates are slow to optimise.
target_compile_options(bitfold_native PRIVATE -O1)
set_target_properties(bitfold_native PROPERTIES CXX_VISIBILITY_PRESET hidden)

Python3_add_library(_native MODULE WITH_SOABI)
target_link_libraries(_native PRIVATE bitfold_native)
target_link_options(_native PRIVATE LINKER:--as-needed
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map")

# The package carries the program, with the files that it looks for beside its bin folder. A wheel
# is this component too; see setup.py.
set(component COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY bitfold DESTINATION . ${component} PATTERN __pycache__ EXCLUDE)
install(TARGETS _native LIBRARY DESTINATION bitfold ${component})
install(TARGETS bitfold RUNTIME DESTINATION bitfold/bin ${component})
install(TARGETS bitfold_dpi LIBRARY DESTINATION bitfold/lib ${component})
install(DIRECTORY "${PROJECT_SOURCE_DIR}/configs/" "${PROJECT_SOURCE_DIR}/hw/rtl"
  DESTINATION bitfold/share/bitfold ${component})
get_property(notices GLOBAL PROPERTY BITFOLD_LICENCE_NOTICES)
install(FILES ${notices} DESTINATION bitfold/share/doc/bitfold/licences ${component})

file(GLOB_RECURSE copied CONFIGURE_DEPENDS bitfold/*.py bitfold/*.pyi
  "${PROJECT_SOURCE_DIR}/configs/*" "${PROJECT_SOURCE_DIR}/hw/rtl/*")
set(package "${PROJECT_BINARY_DIR}/python")
add_custom_command(OUTPUT "${package}/bitfold/py.typed" DEPENDS _native bitfold bitfold_dpi ${copied}
  COMMAND "${CMAKE_COMMAND}" -E rm -rf "${package}"
  COMMAND "${CMAKE_COMMAND}" -E env --unset=DESTDIR "${CMAKE_COMMAND}" --install
    "${CMAKE_CURRENT_BINARY_DIR}" --component python --prefix "${package}" > installed.log
  COMMAND "${CMAKE_COMMAND}" -E touch "${package}/bitfold/py.typed"
  COMMENT "Assembling the Python package" VERBATIM)
add_custom_target(python ALL DEPENDS "${package}/bitfold/py.typed")
