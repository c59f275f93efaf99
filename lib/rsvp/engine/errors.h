// PathErr and ResvErr (RFC 2205 sections 3.1.7 and 3.1.8).
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void receive_path_err(Context& context, LinkId link, PathErr error);
void receive_resv_err(Context& context, LinkId link, const ResvErr& error);

void send_path_err(Context& context, LinkId link, const Path& path, const ErrorSpec& error);
void send_resv_err(Context& context, LinkId link, const Session& session, Style style, const Flow& flow,
                   const ErrorSpec& error);

}  // namespace gmpls::rsvp
