#include "daemon/rpc/endpoint.h"

#include <charconv>

#include <fmt/core.h>

#include "lib/base/ipv4.h"
#include "lib/network/input_error.h"

namespace gmpls::rpc {
namespace {

constexpr std::string_view unix_scheme = "unix:";
constexpr std::string_view node_prefix = "gmpls://node/";

template <typename Number>
bool read_whole(std::string_view text, Number& number, int base) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base);
  return error == std::errc() && end == text.end();
}

}  // namespace

std::optional<std::string> socket_path(std::string_view address) {
  return address.starts_with(unix_scheme) ? std::optional(std::string(address.substr(unix_scheme.size())))
                                          : std::nullopt;
}

void check_address(std::string_view address, const Security& security) {
  if (const auto path = socket_path(address); path && !path->empty()) {
    return;
  }
  const std::size_t colon = address.rfind(':');
  std::uint16_t port = 0;
  if (colon == 0 || colon == std::string_view::npos || !read_whole(address.substr(colon + 1), port, 10) || port == 0) {
    throw InputError(fmt::format("'{}' is neither unix:PATH nor HOST:PORT", address));
  }
  const std::string_view host = address.substr(0, colon);
  const auto numeric = parse_ipv4(host);
  const bool loopback = host == "localhost" || host == "[::1]" || (numeric && numeric->in_prefix({0x7f000000}, 8));
  if (!loopback && !security.tls && !security.insecure) {
    throw InputError(
        fmt::format("{} is beyond loopback, so it needs TLS certificates, or the setting `insecure`", address));
  }
}

std::string to_uri(const Identity& identity) {
  if (identity.role != Identity::Role::node) {
    return identity.may_change() ? "gmpls://operator" : "gmpls://viewer";
  }
  std::string uri(node_prefix);
  for (const char character : identity.node) {
    const auto byte = static_cast<unsigned char>(character);
    uri += std::isalnum(byte) != 0 || byte == '-' || byte == '_' ? std::string(1, character)
                                                                 : fmt::format("%{:02X}", byte);
  }
  return uri;
}

std::optional<Identity> parse_identity(std::string_view uri) {
  if (uri == "gmpls://operator" || uri == "gmpls://viewer") {
    return Identity{uri == "gmpls://operator" ? Identity::Role::full : Identity::Role::viewer};
  }
  if (!uri.starts_with(node_prefix)) {
    return std::nullopt;
  }
  Identity identity{Identity::Role::node};
  for (uri.remove_prefix(node_prefix.size()); !uri.empty();) {
    std::uint8_t byte = 0;
    const bool escaped = uri.size() >= 3 && uri.front() == '%' && read_whole(uri.substr(1, 2), byte, 16);
    identity.node.push_back(escaped ? static_cast<char>(byte) : uri.front());
    uri.remove_prefix(escaped ? 3 : 1);
  }
  return identity;
}

}  // namespace gmpls::rpc
