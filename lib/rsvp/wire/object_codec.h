// The body of each object. `write` returns the C-Type it used; `read` returns whether it knows the C-Type, and
// leaves the reader failed if the body is malformed. A private object's body starts after its enterprise number.
#pragma once

#include "lib/rsvp/wire/objects.h"

namespace gmpls::rsvp {

std::uint8_t write_body(Writer& writer, const Session& session);
std::uint8_t write_body(Writer& writer, const Sender& sender);
std::uint8_t write_body(Writer& writer, const RsvpHop& hop);
std::uint8_t write_body(Writer& writer, const TimeValues& time);
std::uint8_t write_body(Writer& writer, const ErrorSpec& spec);
std::uint8_t write_body(Writer& writer, Style style);
std::uint8_t write_body(Writer& writer, const TrafficSpec& spec);
std::uint8_t write_body(Writer& writer, const Adspec& adspec);
std::uint8_t write_body(Writer& writer, const LabelObject& label);
std::uint8_t write_body(Writer& writer, const LabelRequest& request);
std::uint8_t write_body(Writer& writer, const RouteObject& route);
std::uint8_t write_body(Writer& writer, const SessionAttribute& attribute);
std::uint8_t write_body(Writer& writer, const LabelSetPart& part);
std::uint8_t write_body(Writer& writer, const SuggestedVector& vector);
std::uint8_t write_body(Writer& writer, const PreferencePolicy& policy);
std::uint8_t write_body(Writer& writer, const HopDepths& depths);
std::uint8_t write_body(Writer& writer, const InnerLabels& inner);
std::uint8_t write_body(Writer& writer, const RawObject& object);
std::uint8_t write_body(Writer& writer, const AdminStatus& status);
std::uint8_t write_body(Writer& writer, const MessageId& id);
std::uint8_t write_body(Writer& writer, const Recipient& recipient);

bool read_body(std::uint8_t ctype, Reader& reader, Session& session);
bool read_body(std::uint8_t ctype, Reader& reader, Sender& sender);
bool read_body(std::uint8_t ctype, Reader& reader, RsvpHop& hop);
bool read_body(std::uint8_t ctype, Reader& reader, TimeValues& time);
bool read_body(std::uint8_t ctype, Reader& reader, ErrorSpec& spec);
bool read_body(std::uint8_t ctype, Reader& reader, Style& style);
bool read_body(std::uint8_t ctype, Reader& reader, TrafficSpec& spec);
bool read_body(std::uint8_t ctype, Reader& reader, Adspec& adspec);
bool read_body(std::uint8_t ctype, Reader& reader, LabelObject& label);
bool read_body(std::uint8_t ctype, Reader& reader, LabelRequest& request);
bool read_body(std::uint8_t ctype, Reader& reader, RouteObject& route);
bool read_body(std::uint8_t ctype, Reader& reader, SessionAttribute& attribute);
bool read_body(std::uint8_t ctype, Reader& reader, LabelSetPart& part);
bool read_body(std::uint8_t ctype, Reader& reader, SuggestedVector& vector);
bool read_body(std::uint8_t ctype, Reader& reader, PreferencePolicy& policy);
bool read_body(std::uint8_t ctype, Reader& reader, HopDepths& depths);
bool read_body(std::uint8_t ctype, Reader& reader, InnerLabels& inner);
bool read_body(std::uint8_t ctype, Reader& reader, AdminStatus& status);
bool read_body(std::uint8_t ctype, Reader& reader, Recipient& recipient);

template <typename Object>
RawObject to_raw(Class class_num, const Object& object) {
  Writer writer;
  const std::uint8_t ctype = write_body(writer, object);
  return {class_num, ctype, std::move(writer).finish()};
}

}  // namespace gmpls::rsvp
