#include "daemon/web/site.h"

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
      : reader(loop, service, controller, patience_with_nodes) {}

  void serve(const char* path, const std::string& type, const std::function<std::string(const Request&)>& make) {
    http.Get(path, [type, make](const Request& request, Response& response) {
      try {
        response.set_content(make(request), type + "; charset=utf-8");
      } catch (const std::exception& error) {
        refuse(response, dynamic_cast<const InputError*>(&error) != nullptr ? 404 : 503, error.what());
      }
    });
  }

  void add_routes() {
    for (const Asset& asset : assets) {
      serve(asset.path, asset.type, [text = asset.text](const Request&) { return std::string(text); });
    }
    const std::string json = "application/json";
    for (const auto& [path, make] : {std::pair{"/data/network", &network_json}, std::pair{"/data/layout", &layout_json},
                                     std::pair{"/data/tunnels", &tunnels_json}}) {
      serve(path, json, [this, make](const Request&) { return make(reader); });
    }
    for (const auto& [path, make] : {std::pair{"/data/lsps", &lsps_json}, std::pair{"/data/lsp", &lsp_json},
                                     std::pair{"/data/table", &table_json}}) {
      serve(path, json, [this, make](const Request& request) { return make(reader, request.get_param_value("name")); });
    }
    serve("/data/version", json, [this](const Request&) {
      return std::to_string(reader.inspect([](const pce::State& state) { return state.events_logged; }));
    });
    serve("/metrics", "text/plain; version=0.0.4", [this](const Request&) { return metrics_text(reader); });
  }

  Reader reader;
  httplib::Server http;
  std::future<bool> listening;
};

Site::Site(Loop& loop, HttpAddress address, rpc::Service& service, const pce::Controller& controller)
    : server_(std::make_unique<Server>(loop, service, controller)) {
  httplib::Server& http = server_->http;
  server_->add_routes();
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
  // An idle connection would hold one of the few threads.
  http.set_keep_alive_max_count(1).set_keep_alive_timeout(1).set_tcp_nodelay(true);
  // The library's default would let two PCEs share a port.
  http.set_socket_options([](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  const std::string url = fmt::format("http://{}:{}/", to_string(address.host), address.port);
  if (!http.bind_to_port(to_string(address.host), address.port)) {
    throw_errno("cannot serve " + url);
  }
  server_->listening = std::async(std::launch::async, [&http] { return http.listen_after_bind(); });
  is_loopback(address.host) ? log::info("http.serving", url)
                            : log::warn("http.public", "anyone who can reach " + url + " can read the network's state");
}

Site::~Site() {
  server_->reader.close();
  // A server that has not started yet ignores the request to stop.
  while (!server_->http.is_running() &&
         server_->listening.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
  }
  server_->http.stop();
  server_->listening.wait();
}

}  // namespace gmpls::web
