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
  issue_certificate(directory, stem,
                    {role == "node"       ? Role::node
                     : role == "operator" ? Role::full
                                          : Role::viewer,
                     name},
                    arguments.list("--hosts"));
  return {{{"ca", directory / "ca.pem"},
           {"certificate", directory / (stem + ".pem")},
           {"key", directory / (stem + ".key")}},
          {fields("", {{"Authority", "ca"}, {"Certificate", "certificate"}, {"Key", "key"}})}};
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
       {"--hosts", "HOST,...", "The names and addresses at which the holder serves"}},
      certificate};
}

}  // namespace gmpls::ctl
