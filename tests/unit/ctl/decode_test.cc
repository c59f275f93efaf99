#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using nlohmann::json;
using Words = std::vector<std::uint32_t>;

constexpr std::uint32_t enterprise = 32473;

/// What `decode` makes of an object, in a capture of one Path.
json decoded(std::uint32_t class_num, std::uint32_t ctype, const Words& body) {
  const auto size = static_cast<std::uint32_t>(4 * body.size() + 4);
  const Words file_header{0xa1b2c3d4, 0x00020004, 0, 0, 65535, 101};
  const Words record{0, 0, size + 28, size + 28};
  const Words ip_header{0x45000000 + size + 28, 0, 0xff2e0000, 0xc0000201, 0xc0000202};
  const Words headers{0x10010000, 0xff000000 + size + 8, size << 16U | class_num << 8U | ctype};
  std::string bytes;
  for (const Words& words : {file_header, record, ip_header, headers, body}) {
    for (const std::uint32_t word : words) {
      for (const unsigned shift : {24, 16, 8, 0}) {
        bytes += static_cast<char>(word >> shift);
      }
    }
  }
  const TempDir files;
  const Finished run = gmplsctl({"decode", files.write("one.pcap", bytes), "--json"});
  EXPECT_EQ(run.status, 0) << run;
  return json::parse(run.out).at("messages").at(0).at("objects").at(0);
}

TEST(DecodeCommand, ShowsTheObjectsOfWavelengthLsps) {
  EXPECT_EQ(decoded(35, 2, {0x24000003})["label"], 0x24000003);
  EXPECT_EQ(decoded(130, 1, {2, 0x24000001, 0x24000004})["labels"], (json{0x24000001, 0x24000004}));
  json policy = decoded(254, 1, {enterprise, 1, 0x73760000, 0, 0, 0, 0x78000000, 0, 0, 0});
  EXPECT_EQ(policy["scheme"], "sv");
  EXPECT_EQ(policy["cost"], "x");
  EXPECT_EQ(policy["tie_break"], "random");
}

TEST(DecodeCommand, ADepthPastTheDeepestStackIsMalformed) {
  EXPECT_EQ(decoded(252, 1, {enterprise, 0, 0xc0000202, 0, 255})["depths"][0]["depth"], 255);
  EXPECT_FALSE(decoded(252, 1, {enterprise, 0, 0xc0000202, 0, 257}).contains("depths"));
}

}  // namespace
}  // namespace gmpls::test
