bitfold_library(data PUBLIC bitfold::common PRIVATE JPEG::JPEG PNG::PNG PkgConfig::Stb ZLIB::ZLIB)
