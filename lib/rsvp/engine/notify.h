// Notify (RFC 3473 sections 4.2 and 4.3): news of an error, for the node that a Path or Resv asked to have told.
//
// Towards another make of router a Notify is addressed to that node, and IP carries it. Between two of these daemons,
// which need have no routes, it follows the LSP: each node finds the target in its own state, and passes it on. So it
// is sent before the PathErr or tear that could end that state.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Gathers the LSPs that one error concerns. One that did not ask to be told is left out (section 4.3.2).
class Notifications {
 public:
  /// `error` must outlive it.
  Notifications(Context& context, const ErrorSpec& error) : context_(context), error_(error) {}

  void add_upstream(PortId channel, const Path& path);
  void add_downstream(const LspState& lsp);
  /// `objects` are those of the Path or Resv that may hold the request.
  void add(PortId channel, const std::vector<RawObject>& objects, const NotifiedLsp& lsp);
  void send();

 private:
  Context& context_;
  const ErrorSpec& error_;
  /// By the channel that leads there, and the target.
  std::map<std::pair<PortId, Ipv4>, std::vector<NotifiedLsp>> waiting_;
};

/// `channel` is absent if it came from a node that is no neighbour.
void receive_notify(Context& context, std::optional<PortId> channel, const Notify& notify);

}  // namespace gmpls::rsvp
