// Soft state: jittered refresh, and expiry (RFC 2205 section 3.7).
//
// A refresh period is too long to wait for a lost setup message. So a Path with no answer is sent again early, with
// back-off, and a Path that comes earlier than any refresh could is taken to mean that the Resv was lost.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// For a Path that is new or changed.
void start_path_timers(Context& context, LspState& lsp);
/// Sends the Path now, and soon again unless it is answered.
void hurry_path(Context& context, LspState& lsp);
/// For a Path that repeats what is known.
void refresh_path(Context& context, LspState& lsp);
void refresh_reservation(Context& context, LspState& lsp, bool first);
/// Puts off the expiry of the path state, or of the reservation, by a lifetime.
void prolong(Context& context, LspState& lsp, bool path);
/// From 0.5 R to 1.5 R.
Duration jittered_refresh(Context& context);

/// State that has an id needs no timer of its own, since summaries refresh it.
void plan_next_path(Context& context, LspState& lsp);
void plan_next_resv(Context& context, LspState& lsp);
void plan_path_at(Context& context, LspState& lsp, TimePoint time);
void plan_resv_at(Context& context, LspState& lsp, TimePoint time);
void set_ingress_timer(Context& context, LspState& lsp, TimePoint time);

void run_timers(Context& context);

}  // namespace gmpls::rsvp
