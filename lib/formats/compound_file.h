// Microsoft's compound files ([MS-CFB]): a small file system of named streams, which is what an .xls workbook is.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gmpls {

/// The little-endian number of `size` bytes at `offset`. Throws InputError if the bytes end first.
std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t size);

/// Throws the InputError for a workbook whose structure makes no sense.
[[noreturn]] void fail_as_damaged();

/// The stream of that ASCII name, if there is one. Throws InputError.
std::optional<std::string> compound_stream(std::string_view file, std::string_view name);

}  // namespace gmpls
