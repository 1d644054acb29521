# ONNX and NumPy write the models and work out what they must give.
foreach(suite IN ITEMS graphs recurrent fidelity layers scoring tolerance)
  add_test(NAME Networks.${suite} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMAND /usr/bin/python3 -B -m unittest ${suite}_test)
  set_tests_properties(Networks.${suite} PROPERTIES LABELS networks
    ENVIRONMENT "BITFOLD=$<TARGET_FILE:bitfold>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/../inputs")
endforeach()
