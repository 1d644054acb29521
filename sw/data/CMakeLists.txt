find_package(JPEG REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET GLOBAL stb)

bitfold_library(data PUBLIC bitfold::common PRIVATE JPEG::JPEG PNG::PNG PkgConfig::Stb ZLIB::ZLIB)
