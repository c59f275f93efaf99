#include "lib/base/bytes.h"

namespace gmpls {

std::uint16_t internet_checksum(ByteView data) {
  std::uint64_t sum = 0;
  Reader reader(data);
  while (reader.remaining() >= 4) {
    sum += reader.u32();
  }
  for (unsigned shift = 24; reader.remaining() > 0; shift -= 8) {
    sum += std::uint64_t{reader.u8()} << shift;
  }
  while (sum > 0xffff) {
    sum = (sum & 0xffffU) + (sum >> 16U);
  }
  return static_cast<std::uint16_t>(~sum);
}

}  // namespace gmpls
