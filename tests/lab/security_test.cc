#include <fstream>
#include <regex>

#include "daemon/common/datagram_socket.h"
#include "lib/rsvp/wire/integrity.h"
#include "lib/rsvp/wire/neighbour_messages.h"
#include "tests/lab/test_lab.h"

namespace gmpls::test {
namespace {

std::string first_match(const std::string& text, const std::string& pattern) {
  std::smatch match;
  return std::regex_search(text, match, std::regex(pattern)) ? match.str(1) : "";
}

/// To an address of the lab's own block of loopback.
void send_udp(const std::string& from, const std::string& to, std::uint16_t port, const Bytes& bytes) {
  const Descriptor socket = DatagramSocket::udp(*parse_ipv4(from), 0);
  const sockaddr_in address = socket_address(*parse_ipv4(to), port);
  ASSERT_GT(
      sendto(socket.get(), bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&address), sizeof address),
      0);
}

TEST(Security, EachCertificateCanDoOnlyWhatItsRoleAllows) {
  const TestLab lab(square, "--tls");
  const std::string address = first_match(file_contents(lab.path("pce.yaml")), R"((127[\d.]+:7400))");
  const std::string anonymous = " --pce " + address + " --ca " + lab.path("tls/ca.pem");
  const auto as = [&](const std::string& stem) {
    return anonymous + " --certificate " + lab.path("tls/" + stem + ".pem") + " --key " +
           lab.path("tls/" + stem + ".key");
  };
  lab.ok("lsp add x --from A --to E" + as("operator"));
  lab.ok("lsp add y --from B --to E --node B");
  EXPECT_EQ(lab.ok("audit" + as("viewer"))["probes"], 2);
  EXPECT_THAT(lab.run("nodes" + anonymous).err, HasSubstr("certificate"));
  EXPECT_THAT(lab.run("lsp del x" + as("viewer")).err, HasSubstr("may not call"));
  EXPECT_THAT(lab.run("lsp set x --bandwidth 5" + as("node-2")).err, HasSubstr("start at it"));
  EXPECT_THAT(lab.run("lsp del --all" + as("node-2")).err, HasSubstr("start at it"));
  EXPECT_EQ(lab.run("nodes --pce " + address).status, 1);
  EXPECT_EQ(lab.ok("nodes")["refused_calls"], 4);

  const std::string directory = lab.node("E")["directory"];
  const std::string config = lab.path(directory + "/node.yaml");
  const std::string text = std::regex_replace(file_contents(config), std::regex("node-5"), "node-1");
  std::ofstream(config) << text;
  lab.ok("lab kill E");
  const Process impostor({program_path("gmplsd"), config});
  EXPECT_TRUE(eventually([&] { return impostor.err().find("does not speak for E") != std::string::npos; }))
      << impostor.err();
  const json nodes = lab.ok("nodes");
  EXPECT_GT(nodes["refused_calls"], 4);
  EXPECT_EQ(nodes["nodes"][4]["available"], false);
}

TEST(Security, StrangersAndForgeriesAreRefusedAndCountedAndNoKeyIsLogged) {
  const TestLab lab(square, "--integrity");
  lab.ok("lsp add x --from A --to E");
  const json link = lab.ok("neighbours E")["neighbours"][0];
  const std::string stranger = lab.ok("nodes")["nodes"][0]["router_id"];
  const std::string directory = lab.node("E")["directory"];
  const std::string secret = first_match(file_contents(lab.path(directory + "/node.yaml")), R"(secret: "?([\w-]+))");
  const Bytes hello = rsvp::encode_hello({true, 7}, 0);
  send_udp(stranger, link["local_address"], 3455, hello);
  send_udp(stranger, link["local_address"], 6635, hello);
  send_udp(link["remote_address"], link["local_address"], 3455, {1, 2, 3});
  send_udp(link["remote_address"], link["local_address"], 3455, rsvp::sign(hello, {1, {}, "not the right secret"}, 1));
  send_udp(link["remote_address"], link["local_address"], 3455, rsvp::sign(hello, {1, {}, secret}, (1ULL << 60U)));
  EXPECT_TRUE(eventually([&] {
    const json counters = lab.ok("neighbours E")["nodes"][0]["counters"];
    return std::ranges::all_of(Words{"stranger", "malformed", "forged", "replayed"},
                               [&](const std::string& cause) { return counters.value("refused " + cause, 0) == 1; });
  })) << lab.ok("neighbours E");
  EXPECT_EQ(lab.ok("labels E")["drops"][0]["reason"], "not from a neighbour");
  EXPECT_THAT(file_contents(lab.path(directory + "/gmplsd.log")),
              testing::AllOf(HasSubstr("forged"), testing::Not(HasSubstr(secret))));
  lab.ok("audit");
}

}  // namespace
}  // namespace gmpls::test
