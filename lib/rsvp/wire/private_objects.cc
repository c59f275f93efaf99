#include "lib/rsvp/wire/object_codec.h"

namespace gmpls::rsvp {
namespace {

constexpr std::uint32_t own_entries_flag = 0x01;
constexpr std::uint32_t random_ties_flag = 0x01;

}  // namespace

std::uint8_t write_body(Writer& writer, const SuggestedVector& vector) {
  for (const LabelCost& item : vector.costs) {
    writer.u32(raw(item.label));
    writer.u32(item.cost);
  }
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, SuggestedVector& vector) {
  while (reader.remaining() > 0) {
    vector.costs.push_back({Label{reader.u32()}, reader.u32()});
  }
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const PreferencePolicy& policy) {
  writer.u32(policy.ties == TieBreak::random ? random_ties_flag : 0);
  for (const PreferencePolicy::Name& name : {policy.scheme, policy.cost}) {
    writer.bytes(as_bytes(std::string_view(name.data(), name.size())));
  }
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, PreferencePolicy& policy) {
  policy.ties = (reader.u32() & random_ties_flag) != 0 ? TieBreak::random : TieBreak::first_fit;
  policy.scheme = PreferencePolicy::name(as_text(reader.take(policy.scheme.size())));
  policy.cost = PreferencePolicy::name(as_text(reader.take(policy.cost.size())));
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const HopDepths& depths) {
  writer.u32(depths.sharing == Sharing::own ? own_entries_flag : 0);
  for (const HopDepth& item : depths.hops) {
    writer.ipv4(item.hop.address);
    writer.u32(item.hop.index);
    writer.u32(item.depth);
  }
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, HopDepths& depths) {
  depths.sharing = (reader.u32() & own_entries_flag) != 0 ? Sharing::own : Sharing::shared;
  while (reader.remaining() > 0) {
    const Interface hop{reader.ipv4(), reader.u32()};
    const std::uint32_t depth = reader.u32();
    reader.require(depth <= max_depth);
    depths.hops.push_back({hop, static_cast<Depth>(depth)});
  }
  return ctype == 1;
}

std::uint8_t write_body(Writer& writer, const InnerLabels& inner) {
  write_body(writer, inner.sender);
  for (const Label label : inner.labels) {
    writer.u32(raw(label));
  }
  return 1;
}

bool read_body(std::uint8_t ctype, Reader& reader, InnerLabels& inner) {
  inner.sender = {reader.ipv4(), static_cast<std::uint16_t>(reader.u32())};
  while (reader.remaining() > 0) {
    inner.labels.push_back(Label{reader.u32()});
  }
  return ctype == 1;
}

}  // namespace gmpls::rsvp
