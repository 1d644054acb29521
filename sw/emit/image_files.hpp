#pragma once

#include <functional>
#include <map>
#include <string>

#include "bitfold/common/output_folder.hpp"
#include "bitfold/compiler/image.hpp"

namespace bitfold {

inline constexpr int kImageFormatVersion = 3;
inline constexpr const char* kManifestName = "manifest.json";
inline constexpr uint64_t kMaxManifestBytes = uint64_t{1} << 29;
inline constexpr uint64_t kMaxImageFileBytes = uint64_t{1} << 34;

/// File name to content. docs/image-format.md describes each.
using ImageFiles = std::map<std::string, Bytes>;

ImageFiles encode_image(const Image& image);

/// Gives the content of a file of the image, which should have `bytes` bytes.
using ImageFileReader = std::function<Bytes(const std::string& name, uint64_t bytes)>;

/// Checks version, checksums and consistency. Errors name files in `folder`.
Image decode_image(std::string_view manifest, const ImageFileReader& read, const Path& folder);

/// Throws an InputError if saving an image in `folder` would replace another program's manifest.
void require_room_for_image(const Path& folder);

/// Stages the files; the caller commits.
void save_image(const Image& image, const OutputFolder& out);

/// `path` is the image's folder or its manifest.
Image load_image(const Path& path);
bool names_an_image(const Path& path);

}  // namespace bitfold
