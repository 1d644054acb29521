include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(cmake/PkgConfig.cmake)

bitfold_install_pkg_config(model "An RRAM compute-in-memory PE as a SystemC module (C++17)"
  "fmt systemc" -DSC_CPLUSPLUS=201703L)
bitfold_install_pkg_config(compiler "The compiler and driver of bitfold (C++20)" fmt "")
bitfold_install_pkg_config(simulator "Whole-chip simulation with bitfold (C++20)"
  "fmt nlohmann_json" "")

# The simulator links both of the other public libraries.
set(own "")
bitfold_collect_links(bitfold::simulator)
set(libraries ${own})
install(DIRECTORY include/bitfold TYPE INCLUDE)

install(TARGETS bitfold)
install(TARGETS ${libraries} EXPORT bitfold ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/bitfold
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
add_custom_target(installed DEPENDS bitfold include_rules)
if(TARGET python)
  add_dependencies(installed python)
endif()

# data_folder() looks in share/bitfold. The presets are built in; these copies are to start from.
install(DIRECTORY configs/ DESTINATION share/bitfold)
install(DIRECTORY hw/rtl DESTINATION share/bitfold)
install(DIRECTORY docs examples traces DESTINATION ${CMAKE_INSTALL_DOCDIR} USE_SOURCE_PERMISSIONS)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/bitfold)
install(EXPORT bitfold NAMESPACE bitfold:: FILE bitfoldTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(bitfoldConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/bitfoldConfig.cmake cmake/Dependencies.cmake
  "${PROJECT_BINARY_DIR}/bitfoldConfigVersion.cmake" DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The bitfold project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS dataset-fashion-mnist)
# What `bitfold cosim` builds with, then what find_package(bitfold) needs.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS verilator g++ make libsystemc-dev
  cmake pkg-config libboost-dev libfmt-dev libhwy-dev libjpeg-dev libonnx-dev libpng-dev
  libprotobuf-dev libstb-dev libtbb-dev libyaml-cpp-dev nlohmann-json3-dev zlib1g-dev
  libeigen3-dev libexif-dev libtiff-dev libwebp-dev libzip-dev)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gtkwave, iverilog, slurm-client")
set(CPACK_PACKAGE_DESCRIPTION "bitfold maps trained neural networks onto an RRAM accelerator by
bit-level weight reordering, and runs them bit for bit on a SystemC model,
with waveforms, design sweeps and RTL co-simulation.")
include(CPack)
