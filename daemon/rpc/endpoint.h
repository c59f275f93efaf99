// Where a gRPC service is, and who may call it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gmpls::rpc {

/// The paths of PEM files.
struct Tls {
  std::string ca;
  std::string certificate;
  std::string key;
  /// Revocation lists. Empty for none.
  std::string revoked;
  bool operator==(const Tls&) const = default;
};

struct Security {
  /// Used on every TCP address. A Unix socket is guarded by its file's permissions.
  std::optional<Tls> tls;
  /// Allows plain text beyond loopback.
  bool insecure = false;
  /// The permissions of the Unix sockets that are served, if the umask is not to decide them.
  std::optional<unsigned> socket_mode;
  bool operator==(const Security&) const = default;
};

/// The PATH of an address "unix:PATH". Nothing for "HOST:PORT".
std::optional<std::string> socket_path(std::string_view address);
/// Throws InputError if the address is malformed, or lies beyond loopback with neither TLS nor `insecure`.
void check_address(std::string_view address, const Security& security);

/// A certificate gives its role in a URI among its alternative names.
struct Identity {
  enum class Role : std::uint8_t { none, viewer, node, full };

  Role role = Role::full;
  /// The one node that it may speak for.
  std::string node;
  /// Why a caller that has a certificate has no role.
  std::string distrust;

  bool may_read() const { return role != Role::none; }
  bool may_change() const { return role == Role::full; }
  bool may_speak_for(std::string_view name) const { return may_change() || (role == Role::node && node == name); }
};

/// "gmpls://operator", "gmpls://viewer" or "gmpls://node/NAME", with the name percent-encoded.
std::string to_uri(const Identity& identity);
std::optional<Identity> parse_identity(std::string_view uri);

}  // namespace gmpls::rpc
