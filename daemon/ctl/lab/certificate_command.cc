#include "daemon/ctl/lab/certificates.h"
#include "daemon/ctl/lab/commands.h"
#include "lib/formats/escape.h"
#include "lib/formats/text.h"

namespace gmpls::ctl {
namespace {

Output certificate(const Arguments& arguments, Console& /*console*/) {
  using Role = rpc::Identity::Role;
  const std::string role = *arguments.choice("ROLE", {"pce", "node", "operator", "viewer"});
  if ((role == "node" && !arguments.has("NAME")) || (role == "pce" && !arguments.has("--hosts"))) {
    throw InputError("a node's certificate needs its NAME, and the PCE's needs --hosts");
  }
  const std::string name = composed(arguments.text("NAME").value_or(""));
  const std::string stem = name.empty() ? role : role + "-" + file_safe(name);
  const std::filesystem::path directory = arguments["--directory"];
  const CertificateTerms terms{static_cast<int>(arguments.integer("--days", 1, 3650).value_or(usual_certificate_days)),
                               arguments.has("--renew")};
  const auto copy = issue_certificate(directory, stem,
                                      {role == "node"       ? Role::node
                                       : role == "operator" ? Role::full
                                                            : Role::viewer,
                                       name},
                                      arguments.list("--hosts"), terms);
  return {{{"ca", directory / "ca.pem"},
           {"certificate", directory / (stem + ".pem")},
           {"key", directory / (stem + ".key")},
           {"revoked", directory / "revoked.pem"},
           {"copy", copy}},
          {fields("", {{"Authority", "ca"},
                       {"Certificate", "certificate"},
                       {"Key", "key"},
                       {"Revocation list", "revoked"},
                       {"The authority's copy", "copy"}})}};
}

Output revoke(const Arguments& arguments, Console& /*console*/) {
  const std::filesystem::path directory = arguments["--directory"];
  const std::string list = directory / "revoked.pem";
  const bool added = revoke_certificate(directory, arguments["CERTIFICATE"]);
  return said({{"revoked", list}, {"added", added}},
              (added ? "It is now in " : "It was already in ") + list +
                  ". Give that file to each daemon as `tls.revoked`, and reload them.");
}

}  // namespace

Command certificate_command() {
  return {
      {"certificate"},
      "Make a certificate for mutual TLS, and an authority if the directory has none",
      "gmplsctl certificate pce --hosts pce.example.net --directory tls\ngmplsctl certificate node Denver --directory "
      "tls",
      {{"ROLE", "pce, node, operator, or viewer, who can change nothing"},
       {"NAME", "The node's name, or the holder's", false}},
      {{"--directory", "DIR", "Where the authority and the files are kept", true},
       {"--hosts", "HOST,...", "The names and addresses at which the holder serves"},
       {"--days", "N", "How long it lasts (default 825)"},
       {"--renew", "", "Replace the holder's certificate and key. The old one is good until it ends or is revoked"}},
      certificate};
}

Command revoke_command() {
  return {{"revoke"},
          "Put a certificate on its authority's revocation list",
          "gmplsctl revoke tls/node-Denver.pem --directory tls",
          {{"CERTIFICATE", "Its file, or the authority's copy below DIR/issued"}},
          {{"--directory", "DIR", "Where the authority is kept", true}},
          revoke};
}

}  // namespace gmpls::ctl
