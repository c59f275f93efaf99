#pragma once

#include <variant>

#include "lib/rsvp/wire/frame.h"

namespace gmpls::rsvp {

using TypedObject = std::variant<Session, Sender, RsvpHop, TimeValues, ErrorSpec, Style, TrafficSpec, Adspec,
                                 LabelObject, LabelRequest, RouteObject, SessionAttribute, LabelSetPart, AdminStatus,
                                 SuggestedVector, HopDepths, InnerLabels, PreferencePolicy, Recipient>;

/// One object by itself, for showing it. Nothing if its class or C-Type is not known here, or if it is malformed.
std::optional<TypedObject> typed_object(const ObjectView& object, std::uint32_t enterprise);

}  // namespace gmpls::rsvp
