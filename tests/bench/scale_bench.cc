// The parts of tests/bench/scale.py that need C++. Each prints one JSON object.
#include <algorithm>
#include <array>
#include <random>

#include <fmt/core.h>
#include <sys/wait.h>

#include "daemon/common/datagram_socket.h"
#include "daemon/files/files.h"
#include "daemon/rpc/service.h"
#include "daemon/rpc/transport.h"
#include "gmpls/v1/control.pb.h"
#include "lib/formats/read.h"
#include "lib/pce/batch.h"
#include "lib/rsvp/engine/first_path.h"
#include "lib/rsvp/wire/codec.h"
#include "lib/sim/cluster.h"
#include "lib/sim/configs.h"
#include "plugins/builtin.h"

namespace gmpls {
namespace {

double seconds_since(TimePoint start) { return Seconds(clock_now() - start).count(); }

/// Four processes on loopback that pass datagrams down a chain and answers back, one system call each, and no more.
void measure_floor(int count, std::size_t size_down, std::size_t size_up) {
  constexpr int nodes = 4;
  constexpr int window = 64;
  std::array<Descriptor, nodes> sockets;
  std::array<sockaddr_in, nodes> addresses{};
  for (int node = 0; node < nodes; ++node) {
    sockets.at(node) = Descriptor(socket(AF_INET, SOCK_DGRAM, 0));
    auto* address = reinterpret_cast<sockaddr*>(&(addresses.at(node) = socket_address({INADDR_LOOPBACK}, 0)));
    socklen_t size = sizeof(sockaddr_in);
    if (bind(sockets.at(node).get(), address, size) != 0 || getsockname(sockets.at(node).get(), address, &size) != 0) {
      throw_errno("cannot bind a socket");
    }
  }
  std::array<char, 2048> buffer{};
  const auto pass = [&](int from, bool down) {
    buffer[0] = down ? 1 : 0;
    sendto(sockets.at(from).get(), buffer.data(), down ? size_down : size_up, 0,
           reinterpret_cast<const sockaddr*>(&addresses.at(from + (down ? 1 : -1))), sizeof(sockaddr_in));
  };
  for (int node = 1; node < nodes; ++node) {
    if (fork() == 0) {
      alarm(600);
      for (int left = node + 1 == nodes ? count : 2 * count; left > 0; --left) {
        recv(sockets.at(node).get(), buffer.data(), buffer.size(), 0);
        pass(node, buffer[0] == 1 && node + 1 < nodes);
      }
      _exit(0);
    }
  }
  const TimePoint start = clock_now();
  alarm(600);
  for (int step = 0; step < count + window; ++step) {
    if (step >= window) {
      recv(sockets[0].get(), buffer.data(), buffer.size(), 0);
    }
    if (step < count) {
      pass(0, true);
    }
  }
  fmt::print("{{\"seconds\": {:.3f}}}\n", seconds_since(start));
  while (wait(nullptr) > 0) {
  }
}

void measure_codec() {
  constexpr int count = 2'000'000;
  const NodeConfig config{.router_id = {1}};
  rsvp::Path path = rsvp::first_path(config, {"lsp-12345", "A", {"D"}, {4}, mbps(10), {{{{11}}}, {{{13}}}, {{{15}}}}},
                                     {{{4}, 0, 1, 1}, {{1}, 1}});
  path.time = {config.rsvp.refresh};
  path.record.edit().push_front(rsvp::RouteItem::hop({{10}}));
  const rsvp::Message message{path};
  const Bytes bytes = *rsvp::encode(message, config.rsvp.enterprise);
  const auto rate = [&](auto work) {
    int done = 0;
    const TimePoint start = clock_now();
    for (int index = 0; index < count; ++index) {
      done += work().has_value() ? 1 : 0;
    }
    return done / seconds_since(start);
  };
  fmt::print("{{\"bytes\": {}, \"encoded\": {:.0f}, \"decoded\": {:.0f}}}\n", bytes.size(),
             rate([&] { return rsvp::encode(message, config.rsvp.enterprise); }),
             rate([&] { return rsvp::decode(bytes, config.rsvp.enterprise); }));
}

/// LSPs from A to D, one after another, over one connection.
void measure_latency(const std::string& address, int count) {
  rpc::Transport transport;
  const auto channel = transport.connect(address, {});
  std::vector<double> times;
  for (int index = 0; index < count; ++index) {
    v1::AddLspRequest request;
    request.set_name(fmt::format("one-more-{}", index));
    request.set_from("A");
    request.add_to("D");
    std::optional<rpc::Status> result;
    const TimePoint start = clock_now();
    const rpc::StreamPtr call = channel->open(rpc::control_method("AddLsp"));
    call->on_closed = [&](const rpc::Status& status) { result = status; };
    call->send(request);
    call->close({});
    while (!result) {
      transport.pump(std::chrono::seconds(1));
    }
    if (!result->ok()) {
      throw std::runtime_error(result->message);
    }
    times.push_back(seconds_since(start) * 1000);
  }
  std::ranges::sort(times);
  fmt::print("{{\"median_ms\": {:.2f}, \"p99_ms\": {:.2f}}}\n", times[times.size() / 2],
             times[times.size() * 99 / 100]);
}

/// Random pairs on fibres with no capacity limit, planned by mp2p and signalled.
void measure_virtual(const std::string& path, std::size_t count) {
  Network network = read_network(read_file(path), path).network;
  for (const LinkId link : network.link_ids()) {
    network.link(link).capacity.reset();
  }
  const TimePoint start = clock_now();
  const Registry registry = builtin_registry();
  sim::Cluster cluster(sim::configs_for(network), 1);
  cluster.start_pce(registry, {"mp2p"});
  cluster.run_for(std::chrono::milliseconds(100));
  std::mt19937_64 random(1);
  std::vector<Demand> demands;
  while (demands.size() < count) {
    const NodeId from{static_cast<std::uint32_t>(random() % network.node_count())};
    const NodeId to{static_cast<std::uint32_t>(random() % network.node_count())};
    if (from != to) {
      demands.push_back({fmt::format("lsp-{}", demands.size()), from, {to}, mbps(1)});
    }
  }
  const pce::Snapshot snapshot = pce::take_snapshot(cluster.ask_pce());
  Plan plan = pce::plan_beside(snapshot, registry, "mp2p", std::move(demands), {});
  const double planned = seconds_since(start);
  std::optional<std::size_t> up;
  pce::install_plan(cluster.ask_pce(), snapshot, std::move(plan), {}, 0, true, [&](const pce::BatchResult& result) {
    up = result.complete() ? std::optional(result.succeeded) : std::nullopt;
  });
  cluster.run_until([&] { return up.has_value(); }, std::chrono::hours(1));
  std::size_t sessions = 0;
  for (const NodeId node : cluster.node_ids()) {
    sessions += cluster.agent(node)->engine().session_count();
  }
  fmt::print("{{\"up\": {}, \"sessions\": {}, \"planning\": {:.1f}, \"seconds\": {:.1f}}}\n", up.value_or(0), sessions,
             planned, seconds_since(start));
  // Freeing gigabytes piece by piece would only delay the next benchmark.
  std::fflush(stdout);
  _exit(0);
}

}  // namespace
}  // namespace gmpls

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.at(0) == "floor") {
    gmpls::measure_floor(std::stoi(words.at(1)), std::stoul(words.at(2)), std::stoul(words.at(3)));
  } else if (words.at(0) == "latency") {
    gmpls::measure_latency(words.at(1), std::stoi(words.at(2)));
  } else if (words.at(0) == "virtual") {
    gmpls::measure_virtual(words.at(1), std::stoul(words.at(2)));
  } else {
    gmpls::measure_codec();
  }
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
