#include <sstream>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "tests/support/pcap.h"
#include "tests/support/process.h"

namespace gmpls::test {
namespace {

using nlohmann::json;
using Words = std::vector<std::uint32_t>;

constexpr std::uint32_t enterprise = 32473;

std::string message_of(std::uint32_t type, std::uint32_t class_num, std::uint32_t ctype, const Words& body) {
  const auto size = static_cast<std::uint32_t>(4 * body.size() + 4);
  return bytes_of_words({0x10000000 | type << 16U, 0xff000000 + size + 8, size << 16U | class_num << 8U | ctype}) +
         bytes_of_words(body);
}

json messages_in_file(const std::string& path) {
  const Finished run = gmplsctl({"decode", path, "--json"});
  EXPECT_EQ(run.status, 0) << run;
  return json::parse(run.out).at("messages");
}

json messages_in(const std::vector<std::string>& frames, std::uint32_t link_type = raw_ip_link) {
  const TempDir files;
  return messages_in_file(files.write("some.pcap", pcap_of(frames, link_type)));
}

/// What `decode` makes of an object, in a capture of one Path.
json decoded(std::uint32_t class_num, std::uint32_t ctype, const Words& body) {
  return messages_in({ip_packet_of(46, message_of(1, class_num, ctype, body))}).at(0).at("objects").at(0);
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

TEST(DecodeCommand, NamesEveryMessageObjectAndErrorCodeThatTsharkDoes) {
  if (!is_installed("tshark")) {
    GTEST_SKIP() << "needs tshark";
  }
  std::vector<std::string> frames;
  std::istringstream lines(run_program({"sh", "-c", "tshark -G values | grep '^V.rsvp'"}).out);
  for (std::string line; std::getline(lines, line);) {
    std::string field;
    std::uint32_t value = 0;
    std::istringstream(line.substr(2)) >> field >> value;
    if (field == "rsvp.msg" && value != 12) {
      frames.push_back(ip_packet_of(46, message_of(value, 0, 0, {})));
    } else if (field == "rsvp.object") {
      frames.push_back(ip_packet_of(46, message_of(1, value, 1, {0})));
    } else if (field == "rsvp.error.error_code") {
      frames.push_back(ip_packet_of(46, message_of(3, 6, 1, {1, value << 16U})));
    }
  }
  const json messages = messages_in(frames);
  ASSERT_GT(messages.size(), 100);
  for (const json& message : messages) {
    EXPECT_FALSE(message["type"].get<std::string>().starts_with("type")) << message;
    EXPECT_TRUE(message["objects"][0]["name"].is_string()) << message;
    EXPECT_FALSE(message["objects"][0].value("meaning", "").starts_with("unknown error")) << message;
  }
}

TEST(DecodeCommand, GivesErrorsInWords) {
  EXPECT_EQ(decoded(6, 1, {1, 0})["meaning"], "confirmation (RSVP error 0/0)");
  EXPECT_EQ(decoded(6, 1, {1, 25 << 16 | 3})["meaning"], "tunnel locally repaired (RSVP error 25/3)");
  EXPECT_EQ(decoded(6, 2, {0x20010db8, 0, 0, 1, 24 << 16 | 16})["meaning"],
            "unknown interface index (RSVP error 24/16)");
}

TEST(DecodeCommand, ShowsTheProtectionFlagsOfARecordedRoute) {
  const json record = decoded(21, 1, {0x0108c000, 0x0202200b, 0x03080101, 300, 0x0108c000, 0x02032000});
  EXPECT_EQ(record["route"], (json{"192.0.2.2", "label 300", "192.0.2.3"}));
  ASSERT_EQ(record["route_flags"].size(), 2);
  EXPECT_EQ(record["route_flags"][0]["flags"], 0x0b);
  EXPECT_EQ(record["route_flags"][0]["meaning"], "protection available, protection in use, node protection");
  EXPECT_EQ(record["route_flags"][1]["meaning"], "global label");
}

TEST(DecodeCommand, ShowsTheObjectsOfTreesAndOfFastReroute) {
  const json session = decoded(1, 13, {77, 5, 0xc0000201});
  EXPECT_EQ(session["p2mp_id"], 77);
  EXPECT_EQ(session["tunnel_id"], 5);
  EXPECT_EQ(decoded(11, 12, {0xc0000201, 1, 0xc0000201, 4})["sub_group_id"], 4);
  EXPECT_EQ(decoded(50, 1, {0xc0000209})["leaf"], "192.0.2.9");
  EXPECT_EQ(decoded(50, 2, {0x20010db8, 0, 0, 9})["leaf"], "2001:db8::9");
  EXPECT_EQ(decoded(200, 2, {0x8108c000, 0x02092000, 0x2004fbf0})["route"], (json{"~192.0.2.9", "AS 64496"}));
  EXPECT_EQ(decoded(205, 1, {0x07000602, 0x47f42400, 0, 0, 0})["bandwidth"], 1'000'000);
  EXPECT_EQ(decoded(63, 7, {0xc0000201, 0xc0000202})["detours"][0]["avoids"], "192.0.2.2");
  EXPECT_EQ(decoded(50, 1, {1, 2})["data"], "0000000100000002");
}

TEST(DecodeCommand, FindsRsvpInsidePppAndMpls) {
  using namespace std::string_literals;
  const std::string packet = ip_packet_of(46, message_of(7, 0, 0, {}));
  const std::string labelled = bytes_of_words({0x000100ff, 0x000111ff}) + packet;
  const std::string addresses(12, '\2');
  const std::string in_udp = bytes_of_words({6635, static_cast<std::uint32_t>(8 + labelled.size()) << 16U}) + labelled;
  const std::vector<std::pair<std::uint32_t, std::vector<std::string>>> captures{
      {9, {"\xff\x03\x00\x21"s + packet, "\x00\x21"s + packet, "!" + packet, "\x02\x81" + labelled}},
      {1,
       {addresses + "\x88\x47" + labelled, addresses + "\x88\x48" + labelled,
        addresses + "\x88\x64\x11\0\0\1\0\0\x00\x21"s + packet,
        addresses + "\x88\x47" + bytes_of_words({0x000111ff, 0}) + addresses + "\x08\x00"s + packet}},
      {raw_ip_link,
       {ip_packet_of(17, in_udp), ip_packet_of(137, labelled), ip_packet_of(47, bytes_of_words({0x8847}) + labelled)}}};
  for (const auto& [link_type, frames] : captures) {
    const json messages = messages_in(frames, link_type);
    ASSERT_EQ(messages.size(), frames.size()) << messages;
    for (const json& message : messages) {
      EXPECT_EQ(message["type"], "ResvConf");
      EXPECT_EQ(message["error"], nullptr);
    }
  }
}

}  // namespace
}  // namespace gmpls::test
