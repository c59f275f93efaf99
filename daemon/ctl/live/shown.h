// The API's messages, as commands show them.
#pragma once

#include "daemon/ctl/client/client.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {

/// One name, or a list of several, as in the plan document.
Json names_json(const google::protobuf::RepeatedPtrField<std::string>& names);
Json text_or_null(const std::string& text);
Json lsp_json(const v1::Lsp& lsp);
std::vector<Column> lsp_columns();

/// A wavelength is shown by its channel and frequency.
std::string as_label(const Json& label);
/// "17/16", top first.
std::string as_stack(const Json& labels);
/// Milliseconds since 1970, as the local time of day.
std::string as_time(const Json& time);

/// Runs a call that streams Progress, shows how it goes, and returns its last message with all the failures.
v1::Progress follow(Client& client, std::string_view method, const std::vector<std::string>& requests,
                    Console& console);
Json failures_json(const google::protobuf::RepeatedPtrField<v1::Failure>& failures);

/// In a lab whose PCE is dead, turns the client to the node where the LSP starts and runs `work` again.
void at_pce_or_ingress(Client& client, const std::string& lsp, Console& console, const std::function<void()>& work);

}  // namespace gmpls::ctl
