#include "lib/base/bytes.h"

#include <cstring>

#include <boost/endian/conversion.hpp>

namespace gmpls {

std::uint16_t internet_checksum(ByteView data) {
  std::uint64_t sum = 0;
  // The sum does not depend on byte order (RFC 1071 section 2), so words are added as they lie.
  std::size_t offset = 0;
  for (std::uint64_t words = 0; offset < data.size(); offset += sizeof words) {
    if (data.size() - offset >= sizeof words) {
      std::memcpy(&words, &data[offset], sizeof words);
    } else {
      words = 0;
      std::memcpy(&words, &data[offset], data.size() - offset);
    }
    sum += (words & UINT32_MAX) + (words >> 32U);
  }
  while (sum > 0xffff) {
    sum = (sum & 0xffffU) + (sum >> 16U);
  }
  return boost::endian::big_to_native(static_cast<std::uint16_t>(~sum));
}

}  // namespace gmpls
