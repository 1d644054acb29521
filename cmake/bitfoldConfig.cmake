# Gives bitfold::compiler and bitfold::model. Both are static, so they need their dependencies.
if(NOT TARGET bitfold::model)
  include("${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/bitfoldTargets.cmake")
endif()
