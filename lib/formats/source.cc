#include "lib/formats/source.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include <fmt/core.h>
#include <iconv.h>

#include "lib/formats/limits.h"
#include "lib/formats/reserve.h"
#include "lib/formats/text.h"
#include "lib/network/number.h"

namespace gmpls {
namespace {

using namespace std::string_view_literals;
using Signature = std::pair<std::string_view, std::string_view>;

constexpr std::size_t shown_warnings = 20;
constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

constexpr std::array<Signature, 5> byte_order_marks{{{utf8_mark, "UTF-8"},
                                                     {"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                     {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                     {"\xff\xfe", "UTF-16LE"},
                                                     {"\xfe\xff", "UTF-16BE"}}};

constexpr std::array<Signature, 8> binary_files{{{"PK\x03\x04", "a zip archive; unpack it first"},
                                                 {"\xd0\xcf\x11\xe0", "an Office document"},
                                                 {"\xd4\xc3\xb2\xa1", "a packet capture, which gmplsctl decode reads"},
                                                 {"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"},
                                                 {"MATLAB 5.0", "a MATLAB file; save its matrix as CSV"},
                                                 {"\x1f\x8b", "compressed with gzip; unpack it first"},
                                                 {"\xfd\x37zXZ", "compressed with xz; unpack it first"},
                                                 {"%PDF-", "a PDF document"}}};

/// The encoding that a file shows by its byte-order mark, or by the zero bytes of UTF-16.
std::string_view marked_encoding(std::string_view bytes) {
  for (const auto& [mark, encoding] : byte_order_marks) {
    if (bytes.starts_with(mark)) {
      return encoding;
    }
  }
  const std::string_view start = bytes.substr(0, 256);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at < start.size(); ++at) {
    zeros[at % 2] += start[at] == '\0' ? 1 : 0;
  }
  if (std::max(zeros[0], zeros[1]) > start.size() / 4 && std::min(zeros[0], zeros[1]) <= start.size() / 32) {
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  }
  return {};
}

/// The encoding that an XML declaration names, unless it is one that these bytes have already proved not to be.
std::string_view declared_encoding(std::string_view bytes) {
  std::string_view declaration = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (!bytes.starts_with("<?xml") || open == std::string_view::npos) {
    return {};
  }
  declaration.remove_prefix(open + 1);
  const std::string_view name = declaration.substr(0, declaration.find_first_of("\"'/"));
  const std::string lower = lower_case(name);
  // As on the web, files that claim Latin-1 are read as its superset.
  return lower.starts_with("utf") ? "" : lower == "iso-8859-1" ? "WINDOWS-1252" : name;
}

/// Whether it holds a Latin-1 letter in UTF-8: a pair of bytes that no one would type in Windows-1252.
bool has_utf8_accents(std::string_view bytes) {
  return std::ranges::adjacent_find(
             bytes, [](char lead, char next) { return lead == '\xc3' && (next & 0xc0) == 0x80; }) != bytes.end();
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) {
    return;
  }
  for (std::size_t at = kept; at < text.size(); ++at) {
    // A CRLF that was translated a second time is CR CR LF.
    const std::string_view rest = std::string_view(text).substr(at);
    if (!rest.starts_with("\r\n") && !rest.starts_with("\r\r\n")) {
      text[kept++] = text[at] == '\r' ? '\n' : text[at];
    }
  }
  text.resize(kept);
}

}  // namespace

Source::Source(std::string_view bytes, std::string file_name, std::string_view encoding) : name_(std::move(file_name)) {
  check_limit(0, bytes.size(), limits::file_bytes, "bytes");
  for (const auto& [signature, kind] : binary_files) {
    if (bytes.starts_with(signature)) {
      fail(0, fmt::format("this is not text: it is {}", kind));
    }
  }
  reserve_large(text_, bytes.size());
  decode(bytes, encoding);
  std::size_t marks = 0;
  while (std::string_view(text_).substr(marks).starts_with(utf8_mark)) {
    marks += utf8_mark.size();
  }
  text_.erase(0, marks);
  if (text_.ends_with('\x1a')) {  // DOS's end-of-file mark.
    text_.pop_back();
  }
  unify_line_ends(text_);
  last_offset_ = 0;
  last_line_ = 1;
  if (const std::size_t zero = text_.find('\0'); zero != std::string::npos) {
    fail(line_at(zero), "this is not text: it holds a zero byte");
  }
}

void Source::decode(std::string_view bytes, std::string_view encoding) {
  const std::string_view marked = marked_encoding(bytes);
  if (!marked.empty() || !encoding.empty()) {
    convert(bytes, std::string(marked.empty() ? encoding : marked));
    return;
  }
  const std::size_t valid = valid_utf8_size(bytes);
  if (valid == bytes.size() || bytes.find('\0') != std::string_view::npos) {
    text_ = bytes;
    return;
  }
  if (const std::string_view declared = declared_encoding(bytes); !declared.empty()) {
    convert(bytes, std::string(declared));
    return;
  }
  const std::string_view before = bytes.substr(0, valid);
  const auto line = static_cast<std::size_t>(std::ranges::count(before, '\n')) + 1;
  if (std::ranges::any_of(before, [](char byte) { return static_cast<unsigned char>(byte) >= 0x80; })) {
    fail(line, "the file is UTF-8 up to here, but this line is not; save all of it as UTF-8");
  }
  if (has_utf8_accents(bytes)) {
    fail(line, "this line is not UTF-8, but later ones are; save all of the file as UTF-8");
  }
  convert(bytes, "WINDOWS-1252");
  warn(line, "this is not UTF-8, so it was read as Windows-1252; --encoding names another");
}

void Source::convert(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    fail(0, fmt::format("unknown encoding '{}'", encoding));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> owner(converter, &iconv_close);
  char* in = const_cast<char*>(bytes.data());  // iconv does not write to it.
  std::size_t in_left = bytes.size();
  std::array<char, 16384> buffer{};
  while (in_left > 0) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const bool invalid = iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX && errno != E2BIG;
    text_.append(buffer.data(), out);
    if (invalid) {
      fail(line_at(text_.size()), fmt::format("this is not valid {} text; save the file as UTF-8", encoding));
    }
  }
}

std::size_t Source::line_at(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  const auto [low, high] = std::minmax(offset, last_offset_);
  const auto between = static_cast<std::size_t>(std::count(text_.data() + low, text_.data() + high, '\n'));
  last_line_ = offset > last_offset_ ? last_line_ + between : last_line_ - between;
  last_offset_ = offset;
  return last_line_;
}

std::string Source::placed(std::size_t line, std::string_view message) const {
  // A message quotes the value at fault, which may be a whole file.
  constexpr std::size_t half = 250;
  const std::string shown = message.size() <= 2 * half ? std::string(message)
                                                       : fmt::format("{} ... {}", message.substr(0, half),
                                                                     message.substr(message.size() - half));
  return line == 0 ? fmt::format("{}: {}", name_, shown) : fmt::format("{}:{}: {}", name_, line, shown);
}

void Source::fail(std::size_t line, std::string_view cause) const { throw FileError(printable(placed(line, cause))); }

void Source::warn(std::size_t line, std::string_view message) {
  if (++warning_count_ <= shown_warnings) {
    warnings_.push_back(printable(placed(line, message)));
  }
}

std::vector<std::string> Source::warnings() const {
  std::vector<std::string> all = warnings_;
  if (warning_count_ > shown_warnings) {
    all.push_back(placed(0, fmt::format("and {} more warnings", warning_count_ - shown_warnings)));
  }
  return all;
}

void Source::check_limit(std::size_t line, std::size_t count, std::size_t limit, std::string_view what) const {
  if (count > limit) {
    fail(line, fmt::format("over the limit of {} {}", limit, what));
  }
}

}  // namespace gmpls
