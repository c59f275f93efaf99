// FRR's listings, and the damping of advertisements.
#include <gmock/gmock.h>

#include "lib/igp/damping.h"
#include "lib/igp/database.h"
#include "lib/network/input_error.h"

namespace gmpls::igp {
namespace {

using namespace std::chrono_literals;

std::string pdu(const std::string& near, const std::string& far, const std::string& metric = "10") {
  return "r" + near + ".00-00   252   0x00000003  0xd033    1137    0/0/0\n  Hostname: r" + near +
         "\n  TE Router ID: 192.0.2." + near + "\n  Extended Reachability: 0000.0000.000" + far +
         ".00 (Metric: " + metric + ")\n    Local Interface IP Address(es): 198.51.100." + near +
         "\n    Remote Interface IP Address(es): 198.51.100." + far +
         "\n    Maximum Reservable Bandwidth: 1.25e+08 (Bytes/sec)\n    Unreserved Bandwidth:\n"
         "      [6]: 1.25e+08 (Bytes/sec),\t[7]: 5e+07 (Bytes/sec)\n";
}

TEST(Igp, ALinkNeedsTheWordOfBothEnds) {
  EXPECT_TRUE(read_isis(pdu("1", "2")).empty());
  const Database both = read_isis(pdu("1", "2") + pdu("2", "1"));
  ASSERT_EQ(both.size(), 2U);
  const TeLink& link = both[0].links.at(0);
  EXPECT_EQ(both[0].hostname, "r1");
  EXPECT_EQ(to_string(link.remote_router_id), "192.0.2.2");
  EXPECT_EQ(link.metric, 10U);
  EXPECT_EQ(link.reservable, mbps(1000));
  EXPECT_EQ(link.unreserved, mbps(400));
}

TEST(Igp, TheFarAddressMayBeLeftOutAtEitherEndOrBoth) {
  const auto vague = [](std::string text) {
    text.replace(text.find("Remote"), 6, "Other");
    return text + "  Extended IP Reachability: 198.51.100.0/30 (Metric: 10)\n";
  };
  const Database whole = read_isis(pdu("1", "2") + pdu("2", "1"));
  EXPECT_EQ(read_isis(vague(pdu("1", "2")) + pdu("2", "1")), whole);
  EXPECT_EQ(read_isis(vague(pdu("1", "2")) + vague(pdu("2", "1"))), whole);
}

TEST(Igp, AValueThatCannotBeReadIsAnErrorWithItsLine) {
  EXPECT_THAT([] { read_isis(pdu("1", "2", "ten")); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("Metric: ten")));
}

TEST(Igp, ASmallChangeOfBandwidthWaitsLongerThanALargeOne) {
  const auto is_due = [](Rate unreserved, Duration since) {
    Advertisement last;
    last.unreserved.fill(mbps(1000));
    Advertisement next{last.unreserved, last.time + since};
    next.unreserved.back() = unreserved;
    return is_worth_advertising({}, last, next, mbps(1000));
  };
  EXPECT_FALSE(is_due(mbps(500), 4s));
  EXPECT_TRUE(is_due(mbps(500), 5s));
  EXPECT_FALSE(is_due(mbps(990), 59s));
  EXPECT_TRUE(is_due(mbps(990), 60s));
}

}  // namespace
}  // namespace gmpls::igp
