// Refresh reduction (RFC 2961), with neighbours that announce it.
//
// Each message gets an id and is sent again, with back-off, until it is acknowledged. Only so many bytes may be
// unacknowledged, which paces a burst to what the neighbour can take. State is then refreshed by listing its id.
#pragma once

#include "lib/rsvp/engine/context.h"

namespace gmpls::rsvp {

void set_refresh_reduction(Context& context, PortId link, bool announced);

/// How many items of this size one unfragmented message can hold.
std::size_t room_for(const LinkConfig& link, std::size_t item_size);

/// Whether the message is still to be sent or acknowledged.
bool is_pending(const Neighbour& neighbour, std::uint32_t id);
/// For a message that a newer one overrides, so that it cannot come after that.
void cancel(Neighbour& neighbour, std::uint32_t id);
void cancel_all(Neighbour& neighbour);

void receive_acknowledgement(Context& context, PortId link, const Acknowledgement& acknowledgement);
void receive_message_id(Context& context, PortId link, MessageId id);
void receive_summary(Context& context, PortId link, const Frame& frame);

/// Notes that the message being handled is the latest word on a state. False if it is older than the last one.
bool take_id(Context& context, PortId link, LspState& lsp, std::uint32_t& heard);
/// The state is gone, so summaries of it are to be refused. `heard` stays, to tell late messages by.
void forget_id(Context& context, PortId link, LspState& lsp, std::uint32_t heard);

/// Moves what is due to `Neighbour::ready`.
void deliver(Context& context, PortId link);

}  // namespace gmpls::rsvp
