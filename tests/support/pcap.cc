#include "tests/support/pcap.h"

namespace gmpls::test {

std::string bytes_of_words(const std::vector<std::uint32_t>& words) {
  std::string bytes;
  for (const std::uint32_t word : words) {
    for (const unsigned shift : {24, 16, 8, 0}) {
      bytes += static_cast<char>(word >> shift);
    }
  }
  return bytes;
}

std::string pcap_of(const std::vector<std::string>& frames, std::uint32_t link_type) {
  std::string file = bytes_of_words({0xa1b2c3d4, 0x00020004, 0, 0, 65535, link_type});
  for (const std::string& frame : frames) {
    const auto size = static_cast<std::uint32_t>(frame.size());
    file += bytes_of_words({0, 0, size, size}) + frame;
  }
  return file;
}

std::string ip_packet_of(std::uint8_t protocol, const std::string& payload) {
  const auto size = static_cast<std::uint32_t>(20 + payload.size());
  return bytes_of_words({0x45000000 + size, 0, 0xff000000 | protocol << 16U, 0xc0000201, 0xc0000202}) + payload;
}

}  // namespace gmpls::test
