# What the libraries link. The installed package includes this file too.
find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(JPEG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(TBB REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)

# ONNX's package refers to protobuf's targets without finding them.
find_package(Protobuf REQUIRED)
find_package(ONNX REQUIRED)

# These have no CMake package on Debian.
find_package(PkgConfig REQUIRED)
pkg_check_modules(Exif REQUIRED IMPORTED_TARGET GLOBAL libexif)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET GLOBAL stb)
pkg_check_modules(SystemC REQUIRED IMPORTED_TARGET GLOBAL systemc)
pkg_check_modules(WebP REQUIRED IMPORTED_TARGET GLOBAL libwebp libwebpdemux)
# libzip's CMake package refers to programs that libzip-dev does not install.
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET GLOBAL libzip)
