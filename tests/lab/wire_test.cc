// What goes on the wire, as tshark sees it.
#include <csignal>
#include <filesystem>
#include <set>
#include <sstream>

#include "tests/lab/test_lab.h"

#define SKIP_WITHOUT(program)                  \
  if (!::gmpls::test::is_installed(program)) { \
    GTEST_SKIP() << "needs " << (program);     \
  }                                            \
  static_assert(true)

namespace gmpls::test {
namespace {

/// Makes the lab send every type of message that it can.
std::string capture_of_everything(const TestLab& lab) {
  std::string file = lab.files.path("rsvp.pcap");
  const auto capture = lab.start("lab capture " + file);
  EXPECT_TRUE(eventually([&] { return !capture->err().empty(); }));
  lab.ok("lsp add plain --from A --to E --route A,B,D,E --bandwidth 100");
  lab.ok(
      "lsp add stacked --from A --to E --route A,C,D,E --depths 2,1,1 --label-set 20-29,40 --suggested-label 21 "
      "--suggested-vector 22:0 --exclude-any 3");
  lab.ok("lsp set plain --bandwidth 200 --admin down");
  lab.ok("lab kill C");
  lab.ok("lab start C");
  lab.ok("lsp add taken --from B --to E --route B,D,E --label-set 99 --method swap");
  EXPECT_EQ(lab.run("lsp add refused --from B --to E --route B,D,E --label-set 99 --method swap").status, 1);
  EXPECT_TRUE(eventually([&] { return lab.ok("neighbours E")["nodes"][0]["counters"].contains("received Srefresh"); }));
  // The PCE would clear the LSPs before a ResvTear is due.
  lab.ok("lab kill pce");
  lab.ok("lab cut D E");
  EXPECT_TRUE(eventually([&] { return lab.ok("neighbours B")["nodes"][0]["counters"].contains("received ResvTear"); }));
  lab.ok("lab start pce");
  lab.ok("lsp del --all");
  capture->signal(SIGINT);
  capture->wait();
  return file;
}

std::set<std::string> check_with_tshark(const std::string& file) {
  // tshark does not check a Bundle's own checksum, so ours does.
  const json decoded = json::parse(gmplsctl({"decode", file, "--json"}).out);
  for (const json& message : decoded["messages"]) {
    EXPECT_EQ(message["error"], nullptr);
  }
  const std::string verbose = run_program({"tshark", "-r", file, "-V", "-o", "ip.check_checksum:TRUE", "-o",
                                           "udp.check_checksum:TRUE", "-o", "rsvp.process_bundle:TRUE"})
                                  .out;
  std::set<std::string> types;
  std::size_t checksums = 0;
  std::istringstream lines(verbose);
  for (std::string line; std::getline(lines, line);) {
    // It expects a SESSION even in the two messages of the INTEGRITY handshake, which have none.
    const bool warning = line.find("Expert Info (Warning") != std::string::npos &&
                         line.find("Unknown session type") == std::string::npos;
    EXPECT_FALSE(warning || line.find("Malformed") != std::string::npos ||
                 line.find("incorrect") != std::string::npos || line.find("Expert Info (Error") != std::string::npos)
        << line;
    if (const std::size_t at = line.find("Message Type: "); at != std::string::npos) {
      types.insert(line.substr(line.rfind('(')));
    }
    if (line.find("Message Checksum") != std::string::npos && line.ends_with("[correct]")) {
      ++checksums;
    }
  }
  EXPECT_EQ(checksums, decoded["messages"].size());
  return types;
}

const Words usual_types = words("(1) (2) (3) (4) (5) (6) (12) (13) (15) (20)");

TEST(Wire, TsharkFindsNothingWrongOverProtocol46InNamespaces) {
  SKIP_WITHOUT_NAMESPACES();
  SKIP_WITHOUT("tshark");
  const TestLab lab(square, "--driver netns --refresh 0.5");
  const std::string netns = lab.node("A")["netns"];
  // `lab capture` loses a daemon that restarts, so what is sent to one is taken from a device.
  const std::string sniffed = lab.files.path("device.pcapng");
  Process sniffer({"ip", "netns", "exec", lab.node("D")["netns"], "dumpcap", "-q", "-i", "any", "-f", "ip proto 46",
                   "-w", sniffed});
  ASSERT_TRUE(eventually([&] { return sniffer.err().find("File:") != std::string::npos; })) << sniffer.err();
  const std::string file = capture_of_everything(lab);
  EXPECT_TRUE(eventually([&] { return lab.run("decode " + sniffed).out.find("RecoveryPath") != std::string::npos; }));
  sniffer.signal(SIGINT);
  sniffer.wait();
  EXPECT_THAT(check_with_tshark(sniffed), testing::Contains("(30)"));
  EXPECT_THAT(check_with_tshark(file), testing::IsSupersetOf(usual_types));
  EXPECT_EQ(run_program({"tshark", "-r", file, "-Y", "ip.proto != 46"}).out, "");
  EXPECT_THAT(lab.run("decode " + file).out,
              testing::AllOf(HasSubstr("HOP_DEPTHS"), HasSubstr("INNER_LABELS"), HasSubstr("SUGGESTED_VECTOR")));
  lab.ok("lab down");
  EXPECT_FALSE(std::filesystem::exists("/run/netns/" + netns));
}

TEST(Wire, TsharkFindsNothingWrongWhenSignedAndUnnumberedOverUdp) {
  SKIP_WITHOUT("tshark");
  const TestLab lab(square, "--integrity --unnumbered --refresh 0.5");
  EXPECT_THAT(check_with_tshark(capture_of_everything(lab)),
              testing::AllOf(testing::IsSupersetOf(usual_types), testing::Contains("(25)")));
}

/// One field of each object of a class, as tshark lists it.
std::string column(const json& message, const std::set<int>& classes, const std::string& field) {
  std::string text;
  for (const json& object : message["objects"]) {
    if ((classes.empty() || classes.contains(object["class"])) && object.contains(field)) {
      text += (text.empty() ? "" : ",") +
              (object[field].is_string() ? object[field].get<std::string>() : object[field].dump());
    }
  }
  return text;
}

TEST(Wire, DecodeAgreesWithTsharkOnOtherRoutersCaptures) {
  SKIP_WITHOUT_SHARED();
  SKIP_WITHOUT("tshark");
  const std::vector<std::tuple<std::string, std::set<int>, std::string>> fields{
      {"rsvp.object", {}, "class"},
      {"rsvp.length", {}, "length"},
      {"rsvp.hop.neighbor_address_ipv4", {3}, "address"},
      {"rsvp.refresh_interval", {5}, "refresh_ms"},
      {"rsvp.label.label", {16, 129}, "label"},
      {"rsvp.error.error_code", {6}, "code"},
      {"rsvp.session_attribute.name", {207}, "session_name"},
      {"rsvp.session_attribute.setup_priority", {207}, "setup_priority"}};
  const TempDir files;
  const std::string all = files.path("all.pcapng");
  Words merge{"mergecap", "-a", "-w", all};
  std::string ours;
  std::size_t compared = 0;
  for (const auto& file : std::filesystem::directory_iterator(shared_path("data/captures"))) {
    merge.push_back(file.path());
    const json decoded = json::parse(gmplsctl({"decode", file.path(), "--json"}).out);
    for (const json& message : decoded["messages"]) {
      for (const auto& [name, classes, key] : fields) {
        ours += column(message, classes, key) + (name == std::get<0>(fields.back()) ? "\n" : "\t");
      }
      ++compared;
      EXPECT_EQ(message["error"], file.path().filename() == "tcpdump-rsvp_cap.pcap" ? json("wrong checksum") : json());
    }
  }
  ASSERT_EQ(run_program(merge).status, 0);
  Words command = words("tshark -Y rsvp&&!icmp -T fields -r " + all);
  for (const auto& field : fields) {
    command.insert(command.end(), {"-e", std::get<0>(field)});
  }
  EXPECT_EQ(ours, run_program(command).out);
  EXPECT_GT(compared, 30);
}

TEST(Wire, WithAFifthOfRsvpDroppedEveryLspComesUpAndStaysUp) {
  SKIP_WITHOUT_SHARED();
  SKIP_WITHOUT_NAMESPACES();
  SKIP_WITHOUT("nft");
  const TestLab lab(shared_path("data/networks/sndlib/cost266.txt"), "--driver netns --refresh 2");
  const json status = lab.ok("lab status");
  for (const json& node : status["nodes"]) {
    const Finished rule = run_program({"ip", "netns", "exec", node["netns"], "nft", "-f", "-"},
                                      {.input = "table ip loss { chain input { type filter hook input priority 0; ip "
                                                "protocol 46 numgen random mod 5 0 drop; }; }\n"});
    ASSERT_EQ(rule.status, 0) << rule;
  }
  EXPECT_EQ(lab.ok("apply " + shared_path("data/demands/cost266-routes.csv") + " --method mptf")["lsps"], 131);
  const json before = lab.entries();
  // Long enough for state that was not refreshed to expire.
  EXPECT_EQ(lab.ok("probe --duration 15 --interval 0.5")["lost"], 0);
  EXPECT_GT(lab.ok("neighbours Berlin")["nodes"][0]["counters"]["retransmitted"], 0);
  EXPECT_EQ(lab.entries(), before);
  lab.ok("audit");
}

}  // namespace
}  // namespace gmpls::test
