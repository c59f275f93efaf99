// The API's messages, as commands show them.
#pragma once

#include "daemon/ctl/client/client.h"
#include "gmpls/v1/control.pb.h"

namespace gmpls::ctl {

/// In the order of LspState.
inline constexpr auto state_names = std::to_array({"pending", "up", "down", "deleting", "partial"});

/// One name, or a list of several, as in the plan document.
Json names_json(const google::protobuf::RepeatedPtrField<std::string>& names);
Json text_or_null(const std::string& text);
void put_lsp_fields(JsonSink& row, const v1::Lsp& lsp);
Json lsp_json(const v1::Lsp& lsp);
std::vector<Column> lsp_columns();

/// A wavelength is shown by its channel and frequency.
std::string as_label(const Json& label);
/// "17/16", top first.
std::string as_stack(const Json& labels);
/// Milliseconds since 1970, as the local time of day.
std::string as_time(const Json& time);

Json failures_json(const google::protobuf::RepeatedPtrField<v1::Failure>& failures);

}  // namespace gmpls::ctl
