bitfold_test(emit bitfold::emit nlohmann_json::nlohmann_json)
