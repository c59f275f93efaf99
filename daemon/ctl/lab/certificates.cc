#include "daemon/ctl/lab/certificates.h"

#include <array>

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <openssl/rand.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/files/files.h"
#include "daemon/rpc/openssl.h"
#include "lib/base/ipv4.h"
#include "lib/formats/escape.h"
#include "lib/network/input_error.h"

namespace gmpls::ctl {
namespace {

using openssl::Freed;
using Extension = std::unique_ptr<X509_EXTENSION, Freed<X509_EXTENSION_free>>;
using Time = std::unique_ptr<ASN1_TIME, Freed<ASN1_TIME_free>>;

constexpr long day = 86'400;
constexpr int authority_days = 3650;

struct Holder {
  openssl::Key key;
  openssl::Certificate certificate;
};

void need(bool done, std::string_view what) {
  if (!done) {
    throw std::runtime_error(fmt::format("cannot {}", what));
  }
}

template <typename Write>
std::string as_pem(Write write) {
  const openssl::Bio out(BIO_new(BIO_s_mem()));
  need(out && write(out.get()) == 1, "write PEM");
  char* text = nullptr;
  const long size = BIO_get_mem_data(out.get(), &text);
  return {text, static_cast<std::size_t>(size)};
}

Extension extension_of(int id, const std::string& value, X509* issuer, X509* subject) {
  X509V3_CTX context{};
  X509V3_set_ctx(&context, issuer, subject, nullptr, nullptr, 0);
  Extension extension(X509V3_EXT_conf_nid(nullptr, &context, id, value.c_str()));
  need(extension != nullptr, "put " + value + " in a certificate");
  return extension;
}

/// The issuer's name stands in if its own certificate has no key id.
Extension issuer_id(X509* issuer) {
  return extension_of(NID_authority_key_identifier, "keyid,issuer", issuer, nullptr);
}

/// Signed by itself if there is no `issuer`.
Holder make_holder(const std::string& name, const Holder* issuer, int days,
                   const std::vector<std::pair<int, std::string>>& extensions) {
  Holder made{openssl::Key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")), openssl::Certificate(X509_new())};
  std::uint64_t serial = 0;
  need(made.key && made.certificate && RAND_bytes(reinterpret_cast<unsigned char*>(&serial), sizeof serial) == 1,
       "make a key");
  X509* certificate = made.certificate.get();
  const Holder& signer = issuer != nullptr ? *issuer : made;
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial >> 1U);
  X509_gmtime_adj(X509_getm_notBefore(certificate), -day);
  X509_gmtime_adj(X509_getm_notAfter(certificate), days * day);
  X509_set_pubkey(certificate, made.key.get());
  X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_ASC,
                             reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0);
  X509_set_issuer_name(certificate, X509_get_subject_name(signer.certificate.get()));
  const auto add = [&](const Extension& extension) {
    need(X509_add_ext(certificate, extension.get(), -1) == 1, "extend a certificate");
  };
  for (const auto& [id, value] : extensions) {
    add(extension_of(id, value, signer.certificate.get(), certificate));
  }
  // RFC 5280 sections 4.2.1.1 and 4.2.1.2.
  add(extension_of(NID_subject_key_identifier, "hash", signer.certificate.get(), certificate));
  if (issuer != nullptr) {
    add(issuer_id(issuer->certificate.get()));
  }
  need(X509_sign(certificate, signer.key.get(), EVP_sha256()) > 0, "sign a certificate");
  return made;
}

void write_certificate(const std::string& path, const Holder& holder) {
  write_file(path, as_pem([&](BIO* out) { return PEM_write_bio_X509(out, holder.certificate.get()); }));
}

void write_holder(const std::string& stem, const Holder& holder) {
  const std::string key = stem + ".key";
  struct stat old{};
  const bool renewed = stat(key.c_str(), &old) == 0;
  write_private_file(key, as_pem([&](BIO* out) {
                       return PEM_write_bio_PrivateKey(out, holder.key.get(), nullptr, nullptr, 0, nullptr, nullptr);
                     }));
  // Keep the old key file's owner and group, through either of which a daemon may read it.
  if (renewed && chown(key.c_str(), old.st_uid, old.st_gid) == 0) {
    chmod(key.c_str(), old.st_mode & 0660U);
  }
  write_certificate(stem + ".pem", holder);
}

template <typename Object>
Object first_of(std::vector<Object> objects, const std::string& path) {
  if (objects.empty()) {
    throw InputError(path + " cannot be read as a PEM file of the right kind");
  }
  return std::move(objects.front());
}

Holder read_authority(const std::filesystem::path& directory) {
  const std::string key = directory / "ca.key";
  const std::string certificate = directory / "ca.pem";
  return {first_of(openssl::keys_in(read_file(key)), key),
          first_of(openssl::certificates_in(read_file(certificate)), certificate)};
}

/// RFC 5280 section 5. It lasts as long as its authority, since nothing renews it on a timer.
void write_revocations(const std::string& path, const Holder& authority, X509_CRL* list) {
  X509* issuer = authority.certificate.get();
  const Time now(X509_gmtime_adj(nullptr, 0));
  const std::unique_ptr<ASN1_INTEGER, Freed<ASN1_INTEGER_free>> number(ASN1_INTEGER_new());
  // The CRL number must rise with each list. Entries are only ever added, so their count serves.
  ASN1_INTEGER_set(number.get(), std::max(0, sk_X509_REVOKED_num(X509_CRL_get_REVOKED(list))) + 1);
  X509_CRL_set_version(list, X509_CRL_VERSION_2);
  X509_CRL_set_issuer_name(list, X509_get_subject_name(issuer));
  X509_CRL_set1_lastUpdate(list, now.get());
  X509_CRL_set1_nextUpdate(list, X509_get0_notAfter(issuer));
  X509_CRL_add1_ext_i2d(list, NID_crl_number, number.get(), 0, X509V3_ADD_REPLACE);
  if (X509_CRL_get_ext_by_NID(list, NID_authority_key_identifier, -1) < 0) {
    X509_CRL_add_ext(list, issuer_id(issuer).get(), -1);
  }
  X509_CRL_sort(list);
  need(X509_CRL_sign(list, authority.key.get(), EVP_sha256()) > 0, "sign the revocation list");
  write_file(path, as_pem([&](BIO* out) { return PEM_write_bio_X509_CRL(out, list); }));
}

/// Returns its path.
std::string ensure_revocations(const std::filesystem::path& directory, const Holder& authority) {
  std::string path = directory / "revoked.pem";
  if (!std::filesystem::exists(path)) {
    write_revocations(path, authority, openssl::RevocationList(X509_CRL_new()).get());
  }
  return path;
}

Holder authority_in(const std::filesystem::path& directory) {
  if (!std::filesystem::exists(directory / "ca.pem") && !std::filesystem::exists(directory / "ca.key")) {
    std::filesystem::create_directories(directory);
    write_holder(
        directory / "ca",
        make_holder("gmplsd authority " + random_secret().substr(0, 8), nullptr, authority_days,
                    {{NID_basic_constraints, "critical,CA:TRUE"}, {NID_key_usage, "critical,keyCertSign,cRLSign"}}));
  }
  Holder authority = read_authority(directory);
  ensure_revocations(directory, authority);
  return authority;
}

}  // namespace

std::filesystem::path issue_certificate(const std::filesystem::path& directory, const std::string& stem,
                                        const rpc::Identity& identity, const std::vector<std::string>& hosts,
                                        CertificateTerms terms) {
  for (const std::string path : {directory / (stem + ".pem"), directory / (stem + ".key")}) {
    if (!terms.renew && std::filesystem::exists(path)) {
      throw std::runtime_error(path + " exists; --renew replaces it");
    }
  }
  std::string names = "URI:" + to_uri(identity);
  for (const std::string& host : hosts) {
    names += (parse_ipv4(host) || host.find(':') != std::string::npos ? ",IP:" : ",DNS:") + host;
  }
  const Holder authority = authority_in(directory);
  const Holder holder = make_holder("gmplsd", &authority, terms.days,
                                    {{NID_basic_constraints, "critical,CA:FALSE"},
                                     {NID_key_usage, "critical,digitalSignature"},
                                     {NID_ext_key_usage, hosts.empty() ? "clientAuth" : "clientAuth,serverAuth"},
                                     {NID_subject_alt_name, names}});
  std::filesystem::create_directories(directory / "issued");
  const std::string owner = identity.role == rpc::Identity::Role::node ? "node-" + file_safe(identity.node) : stem;
  std::filesystem::path copy = directory / "issued" /
                               fmt::format("{}-{:%F}-{:016x}.pem", owner, fmt::gmtime(std::time(nullptr)),
                                           ASN1_INTEGER_get(X509_get0_serialNumber(holder.certificate.get())));
  write_certificate(copy, holder);
  write_holder(directory / stem, holder);
  return copy;
}

bool revoke_certificate(const std::filesystem::path& directory, const std::string& file) {
  const Holder authority = read_authority(directory);
  const openssl::Certificate certificate = first_of(openssl::certificates_in(read_file(file)), file);
  if (X509_verify(certificate.get(), authority.key.get()) != 1) {
    throw InputError(fmt::format("{} was not issued by the authority in {}", file, directory.string()));
  }
  if (X509_cmp(certificate.get(), authority.certificate.get()) == 0) {
    throw InputError(file + " is the authority itself; make a new one in another directory");
  }
  const std::string path = ensure_revocations(directory, authority);
  const openssl::RevocationList list = first_of(openssl::revocation_lists_in(read_file(path)), path);
  if (openssl::is_listed(list.get(), certificate.get())) {
    return false;
  }
  std::unique_ptr<X509_REVOKED, Freed<X509_REVOKED_free>> entry(X509_REVOKED_new());
  need(entry && X509_REVOKED_set_serialNumber(entry.get(), X509_get_serialNumber(certificate.get())) == 1 &&
           X509_REVOKED_set_revocationDate(entry.get(), Time(X509_gmtime_adj(nullptr, 0)).get()) == 1 &&
           X509_CRL_add0_revoked(list.get(), entry.release()) == 1,
       "add to the revocation list");
  write_revocations(path, authority, list.get());
  return true;
}

std::string random_secret() {
  std::array<unsigned char, 24> bytes{};
  need(RAND_bytes(bytes.data(), bytes.size()) == 1, "get random bytes");
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

}  // namespace gmpls::ctl
