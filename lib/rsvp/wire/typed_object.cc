#include "lib/rsvp/wire/typed_object.h"

#include "lib/rsvp/wire/object_reader.h"

namespace gmpls::rsvp {

std::optional<TypedObject> typed_object(const ObjectView& object, std::uint32_t enterprise) {
  ObjectReader in(enterprise);
  const auto as = [&]<typename Value>(std::optional<Value> value) {
    in.if_valid(object, value);
    return value ? std::optional<TypedObject>(std::move(*value)) : std::nullopt;
  };
  switch (in.knows(object) ? object.class_num : Class::null) {
    case Class::session:
      return as(std::optional<Session>());
    case Class::sender_template:
    case Class::filter_spec:
      return as(std::optional<Sender>());
    case Class::hop:
      return as(std::optional<RsvpHop>());
    case Class::time_values:
      return as(std::optional<TimeValues>());
    case Class::error_spec:
      return as(std::optional<ErrorSpec>());
    case Class::style:
      return as(std::optional<Style>());
    case Class::flowspec:
    case Class::sender_tspec:
      return as(std::optional<TrafficSpec>());
    case Class::adspec:
      return as(std::optional<Adspec>());
    case Class::label:
    case Class::suggested_label:
    case Class::recovery_label:
    case Class::upstream_label:
      return as(std::optional<LabelObject>());
    case Class::label_request:
      return as(std::optional<LabelRequest>());
    case Class::explicit_route:
    case Class::record_route:
      return as(std::optional<RouteObject>());
    case Class::session_attribute:
      return as(std::optional<SessionAttribute>());
    case Class::label_set:
    case Class::acceptable_label_set:
      return as(std::optional<LabelSetPart>());
    case Class::admin_status:
      return as(std::optional<AdminStatus>());
    case Class::resv_confirm:
    case Class::notify_request:
      return as(std::optional<Recipient>());
    case Class::suggested_vector:
      return as(std::optional<SuggestedVector>());
    case Class::hop_depths:
      return as(std::optional<HopDepths>());
    case Class::inner_labels:
      return as(std::optional<InnerLabels>());
    case Class::preference_policy:
      return as(std::optional<PreferencePolicy>());
    default:
      return std::nullopt;
  }
}

}  // namespace gmpls::rsvp
