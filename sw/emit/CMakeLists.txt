bitfold_library(emit PUBLIC bitfold::map PRIVATE nlohmann_json::nlohmann_json TBB::tbb)
