# One folder a stage. Nothing here links SystemC.
add_subdirectory(layer)
foreach(stage IN ITEMS data graph import quantize reference map emit runtime)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${stage}/CMakeLists.txt")
    add_subdirectory(${stage})
  endif()
endforeach()
