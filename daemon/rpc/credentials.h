// The TLS files of a config, read and checked against each other, so that a reload takes all of them or none.
#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "daemon/rpc/endpoint.h"

namespace gmpls::rpc {

struct Expiry {
  /// "own", "authority", or "node" for one that has connected.
  std::string kind;
  /// The file, or the node's name.
  std::string name;
  std::chrono::sys_seconds time;

  bool has_passed() const { return time < std::chrono::system_clock::now(); }
  /// A warning that the certificate is about to expire. Empty if that is more than thirty days away.
  std::string warning() const;
};

class Credentials {
 public:
  /// Throws InputError, which names the file.
  explicit Credentials(const Tls& files);
  ~Credentials();

  /// As PEM. The last two are empty for a client that has no certificate.
  const std::string& authority() const { return authority_; }
  const std::string& certificate() const { return certificate_; }
  const std::string& key() const { return key_; }

  /// Why the holder of this chain is not to be trusted, or nothing. Dates are not checked here: the TLS handshake does
  /// that.
  std::optional<std::string> distrust(std::string_view chain) const;
  const std::vector<Expiry>& expiries() const { return expiries_; }

 private:
  struct Trust;

  std::string authority_;
  std::string certificate_;
  std::string key_;
  std::unique_ptr<Trust> trust_;
  std::vector<Expiry> expiries_;
};

/// Null if there is no TLS.
std::shared_ptr<const Credentials> load_credentials(const Security& security);
/// When the chain's first certificate expires. The chain must not be empty.
std::chrono::sys_seconds expiry_of(std::string_view chain);

}  // namespace gmpls::rpc
