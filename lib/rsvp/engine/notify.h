// Notify (RFC 3473 sections 4.2 and 4.3): reports an error straight to the node named in a NOTIFY_REQUEST.
//
// Towards another vendor's router, a Notify is addressed to its target and routed by IP. A network of gmplsd nodes may
// have no IP routes, so there it follows the LSP hop by hop: each node finds the target in its own state, and passes it
// on. It must therefore be sent before the PathErr or tear that could remove that state.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

/// Collects the LSPs that one error affects, to send each target as few messages as possible. An LSP with no
/// NOTIFY_REQUEST is left out (section 4.3.2).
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
