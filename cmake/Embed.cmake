# bitfold_embed(TARGET FUNCTION files...)
#
# Compiles text files into TARGET, so that the program needs no data folder. It defines
#   const std::map<std::string, std::string_view>& bitfold::FUNCTION();
# from file name to content.
function(bitfold_embed target function)
  set(entries "")
  foreach(path IN LISTS ARGN)
    get_filename_component(name "${path}" NAME)
    file(READ "${path}" content)
    string(APPEND entries "      {\"${name}\", R\"bitfold(${content})bitfold\"},\n")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  endforeach()
  set(source "${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp")
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embedded_files.cpp.in" "${source}" @ONLY)
  target_sources(${target} PRIVATE "${source}")
  set_source_files_properties("${source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
