# One folder a stage. Nothing here links SystemC.
foreach(stage IN ITEMS layer data graph import quantize reference map emit runtime)
  add_subdirectory(${stage})
endforeach()
