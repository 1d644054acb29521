# One folder a stage. Nothing here links SystemC.
foreach(stage IN ITEMS layer data graph reference network import quantize map emit faults schedule
    runtime compiler)
  add_subdirectory(${stage})
endforeach()
