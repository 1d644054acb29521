bitfold_library(compiler FOLDERS . tolerance HEADERS compiler.hpp
  PUBLIC bitfold::runtime bitfold::quantize bitfold::schedule PRIVATE bitfold::reference TBB::tbb)
target_compile_features(bitfold_compiler INTERFACE cxx_std_20)
