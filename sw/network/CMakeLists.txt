bitfold_library(network HEADERS compiler/network.hpp PUBLIC bitfold::graph PRIVATE bitfold::reference)
