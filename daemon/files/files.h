// Whole files, read and written. Nothing in lib opens one.
#pragma once

#include <string>
#include <string_view>

namespace gmpls {

/// Each throws InputError if the input is unreadable or over the size limit.
std::string read_file(const std::string& path);
std::string read_standard_input();

/// Replaces a regular file in one step, so that a failure leaves the old one. Throws InputError if the path cannot
/// be written, and another exception if writing fails.
void write_file(const std::string& path, std::string_view contents);

/// The same for a file with secrets, which only its owner may read. It is on the disk when this returns.
void write_private_file(const std::string& path, std::string_view contents);

/// Throws InputError if write_file is sure to fail, so that no long run is lost for it.
void check_writable(const std::string& path);

}  // namespace gmpls
