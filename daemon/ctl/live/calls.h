// Calls that several commands make.
#pragma once

#include "daemon/ctl/client/client.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {

/// Runs a call that streams Progress, shows how it goes, and returns its last message with all the failures.
v1::Progress follow(Client& client, std::string_view method, const std::vector<std::string>& requests,
                    Console& console);

/// Those of distance_options() that were given.
void put_limits(v1::RouteLimits* out, const Arguments& arguments);

/// Runs `work`. If the lab's PCE is dead, points the client at the LSP's ingress and runs `work` again.
void at_pce_or_ingress(Client& client, const std::string& lsp, Console& console, const std::function<void()>& work);
v1::Lsp ask_lsp(Client& client, const std::string& name);
/// Gets the LSP from the PCE or, if that is dead, from its ingress.
v1::Lsp find_lsp(Client& client, const std::string& name, Console& console);

}  // namespace gmpls::ctl
