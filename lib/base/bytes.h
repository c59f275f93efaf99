// Big-endian reading and writing that cannot run off the end of a buffer.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "lib/base/ipv4.h"

namespace gmpls {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
inline std::string_view as_text(ByteView bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

/// A read past the end gives zeros and marks the reader as failed, so a parser checks once, when it is done.
class Reader {
 public:
  explicit Reader(ByteView bytes) : rest_(bytes) {}

  ByteView take(std::size_t count) {
    if (count > rest_.size()) {
      fail();
      return {};
    }
    const ByteView taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  ByteView take_rest() { return take(rest_.size()); }
  std::uint8_t u8() { return take(1).empty() ? 0 : *(rest_.data() - 1); }
  std::uint16_t u16() {
    const ByteView bytes = take(2);
    return bytes.empty() ? 0 : static_cast<std::uint16_t>(bytes[0] << 8U | bytes[1]);
  }
  std::uint32_t u32() {
    const ByteView bytes = take(4);
    return bytes.empty() ? 0 : std::uint32_t{bytes[0]} << 24U | bytes[1] << 16U | bytes[2] << 8U | bytes[3];
  }
  std::uint64_t u64() {
    const std::uint64_t high = u32();
    return high << 32U | u32();
  }
  float f32() { return std::bit_cast<float>(u32()); }
  Ipv4 ipv4() { return {u32()}; }

  void fail() {
    failed_ = true;
    rest_ = {};
  }
  /// Fails unless `holds`.
  void require(bool holds) {
    if (!holds) {
      fail();
    }
  }
  bool failed() const { return failed_; }
  std::size_t remaining() const { return rest_.size(); }
  /// Everything was read, and nothing more.
  bool consumed() const { return !failed_ && rest_.empty(); }

 private:
  ByteView rest_;
  bool failed_ = false;
};

class Writer {
 public:
  Writer() = default;
  explicit Writer(std::size_t expected_size) : buffer_(expected_size) {}

  void u8(std::uint8_t value) { *extend(1) = value; }
  void u16(std::uint16_t value) { store(extend(2), value, 2); }
  void u32(std::uint32_t value) { store(extend(4), value, 4); }
  void u64(std::uint64_t value) { store(extend(8), value, 8); }
  void f32(float value) { u32(std::bit_cast<std::uint32_t>(value)); }
  void ipv4(Ipv4 address) { u32(address.value); }
  void bytes(ByteView data) { std::copy(data.begin(), data.end(), extend(data.size())); }
  void zeros(std::size_t count) { std::fill_n(extend(count), count, 0); }
  /// Overwrites what was written at `offset`, for lengths and checksums.
  void patch_u16(std::size_t offset, std::uint16_t value) { store(&buffer_[offset], value, 2); }

  std::size_t size() const { return size_; }
  ByteView view() const { return {buffer_.data(), size_}; }
  Bytes finish() && {
    buffer_.resize(size_);
    return std::move(buffer_);
  }

 private:
  static void store(std::uint8_t* place, std::uint64_t value, int width) {
#pragma GCC unroll 8
    for (int index = 0; index < width; ++index) {
      place[index] = static_cast<std::uint8_t>(value >> (8 * (width - 1 - index)));
    }
  }
  std::uint8_t* extend(std::size_t count) {
    size_ += count;
    if (size_ > buffer_.size()) [[unlikely]] {
      buffer_.resize(std::max<std::size_t>(2 * size_, 320));
    }
    return buffer_.data() + size_ - count;
  }

  Bytes buffer_;
  std::size_t size_ = 0;
};

/// RFC 1071. It is zero over data that holds its own correct checksum.
std::uint16_t internet_checksum(ByteView data);

}  // namespace gmpls
