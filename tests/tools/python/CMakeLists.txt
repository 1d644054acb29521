if(NOT TARGET python)
  return()
endif()

get_directory_property(python DIRECTORY "${PROJECT_SOURCE_DIR}/tools/python" DEFINITION Python3_EXECUTABLE)
file(GLOB files CONFIGURE_DEPENDS *_test.py)
foreach(file IN LISTS files)
  string(REGEX REPLACE ".*/(.*)_test.py" "\\1" name "${file}")
  add_test(NAME Python.${name} COMMAND "${python}" -B -m pytest -q -p no:cacheprovider "${file}")
  set_tests_properties(Python.${name} PROPERTIES LABELS python ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;BITFOLD_BUILD_DIR=${PROJECT_BINARY_DIR}")
endforeach()
