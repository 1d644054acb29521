# What other projects link: bitfold::compiler and bitfold::model, each with one public header.
add_library(bitfold_compiler INTERFACE)
add_library(bitfold::compiler ALIAS bitfold_compiler)
set_target_properties(bitfold_compiler PROPERTIES EXPORT_NAME compiler)
target_link_libraries(bitfold_compiler INTERFACE bitfold::runtime)

foreach(name IN ITEMS compiler model)
  target_include_directories(bitfold_${name} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
endforeach()
