#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gmpls::test {

/// The link type of frames that start with their IP header.
inline constexpr std::uint32_t raw_ip_link = 101;

/// Big-endian.
std::string bytes_of_words(const std::vector<std::uint32_t>& words);
/// The contents of a pcap file.
std::string pcap_of(const std::vector<std::string>& frames, std::uint32_t link_type = raw_ip_link);
/// From 192.0.2.1 to 192.0.2.2, with no checksum.
std::string ip_packet_of(std::uint8_t protocol, const std::string& payload);

}  // namespace gmpls::test
