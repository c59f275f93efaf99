#include <set>

#include <fmt/core.h>
#include <pcap/pcap.h>

#include "daemon/ctl/client/client.h"
#include "daemon/ctl/lab/commands.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {
namespace {

using Clock = std::chrono::system_clock;

/// Packets come from many nodes, out of order. Each is held this long, so that they can be written in order of time.
constexpr std::chrono::milliseconds sorting_delay{250};

class PcapFile {
 public:
  explicit PcapFile(const std::string& path)
      : path_(path),
        handle_(pcap_open_dead(DLT_RAW, 65'535), pcap_close),
        dumper_(pcap_dump_open(handle_.get(), path.c_str()), pcap_dump_close) {
    if (!dumper_) {
      throw InputError(fmt::format("cannot write {}", pcap_geterr(handle_.get())));
    }
  }

  void add(const v1::CapturedPacket& packet) { waiting_.emplace(packet.time(), packet.data()); }

  void write_until(Clock::time_point limit) {
    for (; !waiting_.empty() && waiting_.begin()->first <= limit.time_since_epoch() / std::chrono::nanoseconds(1);
         waiting_.erase(waiting_.begin())) {
      const auto& [time, data] = *waiting_.begin();
      const auto size = static_cast<std::uint32_t>(data.size());
      const pcap_pkthdr header{{time / 1'000'000'000, time % 1'000'000'000 / 1000}, size, size};
      pcap_dump(reinterpret_cast<u_char*>(dumper_.get()), &header, reinterpret_cast<const u_char*>(data.data()));
      ++written_;
    }
    failed_ = failed_ || pcap_dump_flush(dumper_.get()) != 0;
  }

  std::size_t written() const { return written_; }
  std::string failure() const { return failed_ ? "cannot write " + path_ : ""; }

 private:
  std::string path_;
  std::unique_ptr<pcap_t, void (*)(pcap_t*)> handle_;
  std::unique_ptr<pcap_dumper_t, void (*)(pcap_dumper_t*)> dumper_;
  std::multimap<std::int64_t, std::string> waiting_;
  std::size_t written_ = 0;
  bool failed_ = false;
};

Output capture(const Arguments& arguments, Console& console) {
  const Interrupt interrupt;
  const std::chrono::duration<double> duration(arguments.number("--duration", 0, 1e9).value_or(1e9));
  Client client(arguments);
  std::set<std::string> unready;
  client.ask_nodes<v1::NodeStatus>("GetStatus", v1::NodesRequest(),
                                   [&](const auto& node) { unready.insert(node.node()); });
  PcapFile file(arguments["FILE"]);
  const auto started = Clock::now();
  std::optional<Clock::time_point> ended;
  const auto errors = client.ask_nodes<v1::CapturePage>(
      "Capture", v1::NodesRequest(),
      [&](const v1::CapturePage& page) {
        if (unready.erase(page.node()) > 0 && unready.empty()) {
          console.progress("capturing; press Ctrl-C to stop");
        }
        for (const v1::CapturedPacket& packet : page.packets()) {
          file.add(packet);
        }
      },
      [&] {
        const auto now = Clock::now();
        file.write_until(now - sorting_delay);
        if (!ended && (Interrupt::raised() || now - started >= duration || !file.failure().empty())) {
          ended = now;
        }
        return ended && now > *ended + sorting_delay;
      });
  file.write_until(Clock::time_point::max());
  return {{{"file", arguments["FILE"]}, {"packets", file.written()}},
          {fields("", {{"File", "file"}, {"Packets", "packets"}})},
          errors.empty() ? file.failure() : unanswered(errors)};
}

}  // namespace

Command capture_command() {
  return {{"lab", "capture"},
          "Write the RSVP packets that every node receives to a file, until Ctrl-C",
          "gmplsctl lab capture rsvp.pcap --duration 10",
          {{"FILE", "A pcap file, for Wireshark"}},
          Options{{"--duration", "SECONDS", "Stop after this long"}} + connection_options(),
          capture};
}

}  // namespace gmpls::ctl
