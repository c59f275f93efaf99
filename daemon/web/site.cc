#include "daemon/web/site.h"

#include <list>
#include <thread>

#include <fmt/core.h>
#include <httplib.h>

#include "daemon/common/descriptor.h"
#include "daemon/web/documents.h"
#include "lib/network/input_error.h"

namespace gmpls::web {
namespace {

using httplib::Request;
using httplib::Response;

/// A scrape makes two calls that nodes answer, and must not take five seconds.
constexpr std::chrono::seconds patience_with_nodes{2};
constexpr std::chrono::milliseconds longest_scrape{4500};
constexpr std::chrono::seconds longest_request{30};

/// In the library's small pool, a few slow clients or requests that wait for a frozen node would hold up a scrape.
class ThreadForEach : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> serve) override {
    constexpr std::size_t most_threads = 256;
    for (auto pause = std::chrono::milliseconds(0);; pause = std::chrono::milliseconds(10)) {
      std::this_thread::sleep_for(pause);
      running_.remove_if(
          [](const auto& thread) { return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
      if (running_.size() < most_threads) {
        break;
      }
    }
    try {
      running_.push_back(std::async(std::launch::async, serve));
    } catch (const std::system_error&) {
      // The system has no thread to give.
      serve();
    }
  }
  void shutdown() override { running_.clear(); }

 private:
  std::list<std::future<void>> running_;
};

struct Asset {
  const char* path;
  const char* type;
  std::string_view text;
};

constexpr std::array<Asset, 4> assets{{
    {
        "/",
        "text/html",
#include "index.html.inc"
    },
    {
        "/page.css",
        "text/css",
#include "page.css.inc"
    },
    {
        "/page.js",
        "text/javascript",
#include "page.js.inc"
    },
    {
        "/map.js",
        "text/javascript",
#include "map.js.inc"
    },
}};

bool is_loopback(Ipv4 address) { return address.value >> 24U == 127; }

/// Another site's page could otherwise read this one, by pointing its own name at loopback.
bool names_loopback(const Request& request) {
  const std::string header = request.get_header_value("Host");
  const std::string host = header.substr(0, header.rfind(':'));
  return host.empty() || host == "localhost" || host == "[::1]" || is_loopback(parse_ipv4(host).value_or(Ipv4{}));
}

void refuse(Response& response, int status, const std::string& why) {
  response.status = status;
  response.set_content(why + "\n", "text/plain; charset=utf-8");
}

}  // namespace

struct Site::Server {
  Server(Loop& loop, rpc::Service& service, const pce::Controller& controller)
      : unlimited(loop, service, controller, patience_with_nodes) {}

  void serve(const char* path, const std::string& type, const std::function<std::string(Reader&, const Request&)>& make,
             Duration longest = longest_request) {
    http.Get(path, [this, type, make, longest](const Request& request, Response& response) {
      try {
        Reader reader = unlimited.until(clock_now() + longest);
        response.set_content(make(reader, request), type + "; charset=utf-8");
      } catch (const std::exception& error) {
        refuse(response, dynamic_cast<const InputError*>(&error) != nullptr ? 404 : 503, error.what());
      }
    });
  }

  void add_routes(const rpc::Transport& transport) {
    for (const Asset& asset : assets) {
      serve(asset.path, asset.type, [text = asset.text](Reader&, const Request&) { return std::string(text); });
    }
    const std::string json = "application/json";
    for (const auto& [path, make] : {std::pair{"/data/network", &network_json}, std::pair{"/data/layout", &layout_json},
                                     std::pair{"/data/tunnels", &tunnels_json}}) {
      serve(path, json, [make](Reader& reader, const Request&) { return make(reader); });
    }
    for (const auto& [path, make] : {std::pair{"/data/lsps", &lsps_json}, std::pair{"/data/lsp", &lsp_json},
                                     std::pair{"/data/table", &table_json}}) {
      serve(path, json,
            [make](Reader& reader, const Request& request) { return make(reader, request.get_param_value("name")); });
    }
    serve("/data/version", json, [](Reader& reader, const Request&) {
      return std::to_string(reader.inspect([](const pce::State& state) { return state.events_logged; }));
    });
    serve(
        "/metrics", "text/plain; version=0.0.4",
        [&transport](Reader& reader, const Request&) { return metrics_text(reader, transport); }, longest_scrape);
  }

  Reader unlimited;
  int listening_socket = -1;
  httplib::Server http;
  std::future<bool> listening;
};

Site::Site(Loop& loop, HttpAddress address, rpc::Service& service, const pce::Controller& controller,
           const rpc::Transport& transport)
    : server_(std::make_unique<Server>(loop, service, controller)) {
  httplib::Server& http = server_->http;
  server_->add_routes(transport);
  http.new_task_queue = [] { return new ThreadForEach; };
  http.set_default_headers({{"Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'"},
                            {"X-Content-Type-Options", "nosniff"},
                            {"Cache-Control", "no-store"}});
  http.set_pre_routing_handler([local = is_loopback(address.host)](const Request& request, Response& response) {
    if (request.method != "GET" && request.method != "HEAD") {
      refuse(response, 405, "this site is read-only");
    } else if (local && !names_loopback(request)) {
      refuse(response, 403, "this site answers only to localhost and to loopback addresses");
    } else {
      return httplib::Server::HandlerResponse::Unhandled;
    }
    return httplib::Server::HandlerResponse::Handled;
  });
  // An idle connection would hold a thread.
  http.set_keep_alive_max_count(1).set_keep_alive_timeout(1).set_tcp_nodelay(true);
  // The library's default would let two PCEs share a port.
  http.set_socket_options([this](int socket) {
    server_->listening_socket = socket;
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  const std::string url = fmt::format("http://{}:{}/", to_string(address.host), address.port);
  if (!http.bind_to_port(to_string(address.host), address.port)) {
    throw_errno("cannot serve " + url);
  }
  // The library queues five connections, and a sixth would try again only after a second.
  listen(server_->listening_socket, SOMAXCONN);
  server_->listening = std::async(std::launch::async, [&http] { return http.listen_after_bind(); });
  is_loopback(address.host) ? log::info("http.serving", url)
                            : log::warn("http.public", "anyone who can reach " + url + " can read the network's state");
}

Site::~Site() {
  server_->unlimited.close();
  // A server that has not started yet ignores the request to stop.
  while (!server_->http.is_running() &&
         server_->listening.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
  }
  server_->http.stop();
  server_->listening.wait();
}

}  // namespace gmpls::web
