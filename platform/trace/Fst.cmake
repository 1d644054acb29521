# GTKWave's FST library (MIT), with the FastLZ (MIT) and LZ4 (BSD 2-clause) that it needs. Debian
# ships it only as source, in the verilator package. Without it, bitfold builds and refuses .fst.
find_path(BITFOLD_FST_DIR fstapi.c PATHS /usr /usr/local
  PATH_SUFFIXES share/verilator/include/gtkwave DOC "Folder of GTKWave's fstapi.c")
if(BITFOLD_FST_DIR)
  # Objects of their own, so that a program which has Verilator's copy links only that one.
  set(fst_sources fstapi.c fastlz.c lz4.c)
  list(TRANSFORM fst_sources PREPEND "${BITFOLD_FST_DIR}/")
  set_source_files_properties(${fst_sources} PROPERTIES LANGUAGE CXX SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS "-w;-fno-sanitize=undefined"
    COMPILE_DEFINITIONS "FST_CONFIG_INCLUDE=\"fst_config.h\"")
  target_sources(bitfold_chip PRIVATE ${fst_sources})
  target_include_directories(bitfold_chip SYSTEM PRIVATE "${BITFOLD_FST_DIR}")
  target_compile_definitions(bitfold_chip PRIVATE BITFOLD_HAS_FST)
  if(PROJECT_IS_TOP_LEVEL)
    # Their licences ask that the notices, which head these files, go with the program.
    set(notices fstapi.h fastlz.h lz4.h)
    list(TRANSFORM notices PREPEND "${BITFOLD_FST_DIR}/")
    set_property(GLOBAL APPEND PROPERTY BITFOLD_LICENCE_NOTICES ${notices})
    install(FILES ${notices} DESTINATION share/doc/bitfold/licences)
  endif()
else()
  message(STATUS "bitfold: fstapi.c not found, so traces cannot be FST; it comes with verilator")
endif()
