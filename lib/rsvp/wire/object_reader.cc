#include "lib/rsvp/wire/object_reader.h"

#include <array>
#include <utility>

#include <fmt/core.h>

namespace gmpls::rsvp {
namespace {

constexpr auto class_names = [] {
  std::array<std::string_view, 256> names{};
  for (const auto& [class_num, name] : std::initializer_list<std::pair<Class, std::string_view>>{
           {Class::null, "NULL"},
           {Class::session, "SESSION"},
           {Class::hop, "RSVP_HOP"},
           {Class::integrity, "INTEGRITY"},
           {Class::time_values, "TIME_VALUES"},
           {Class::error_spec, "ERROR_SPEC"},
           {Class::scope, "SCOPE"},
           {Class::style, "STYLE"},
           {Class::flowspec, "FLOWSPEC"},
           {Class::filter_spec, "FILTER_SPEC"},
           {Class::sender_template, "SENDER_TEMPLATE"},
           {Class::sender_tspec, "SENDER_TSPEC"},
           {Class::adspec, "ADSPEC"},
           {Class::policy_data, "POLICY_DATA"},
           {Class::resv_confirm, "RESV_CONFIRM"},
           {Class::label, "LABEL"},
           {Class::label_request, "LABEL_REQUEST"},
           {Class::explicit_route, "EXPLICIT_ROUTE"},
           {Class::record_route, "RECORD_ROUTE"},
           {Class::label_set, "LABEL_SET"},
           {Class::protection, "PROTECTION"},
           {Class::upstream_label, "UPSTREAM_LABEL"},
           {Class::acceptable_label_set, "ACCEPTABLE_LABEL_SET"},
           {Class::preference_policy, "PREFERENCE_POLICY"},
           {Class::hello, "HELLO"},
           {Class::message_id, "MESSAGE_ID"},
           {Class::message_id_ack, "MESSAGE_ID_ACK"},
           {Class::message_id_list, "MESSAGE_ID_LIST"},
           {Class::recovery_label, "RECOVERY_LABEL"},
           {Class::challenge, "CHALLENGE"},
           {Class::restart_cap, "RESTART_CAP"},
           {Class::capability, "CAPABILITY"},
           {Class::notify_request, "NOTIFY_REQUEST"},
           {Class::admin_status, "ADMIN_STATUS"},
           {Class::suggested_label, "SUGGESTED_LABEL"},
           {Class::session_attribute, "SESSION_ATTRIBUTE"},
           {Class::suggested_vector, "SUGGESTED_VECTOR"},
           {Class::hop_depths, "HOP_DEPTHS"},
           {Class::inner_labels, "INNER_LABELS"},
       }) {
    names[raw(class_num)] = name;
  }
  return names;
}();

Error about(std::uint8_t code, const ObjectView& object) {
  return {code, static_cast<std::uint16_t>(raw(object.class_num) << 8U | object.ctype)};
}

std::optional<Error> refusal_if_malformed(Class class_num) {
  switch (class_num) {
    case Class::explicit_route:
    case Class::hop_depths:
      return errors::bad_explicit_route;
    case Class::label_set:
      return errors::label_set;
    case Class::sender_tspec:
      return errors::bad_tspec;
    case Class::flowspec:
      return errors::bad_flowspec;
    case Class::adspec:
      return errors::bad_adspec;
    default:
      return std::nullopt;
  }
}

}  // namespace

bool is_private(Class class_num) { return raw(class_num) >= 124 && (raw(class_num) & 0x3cU) == 0x3c; }

std::optional<std::string_view> class_name(Class class_num) {
  const std::string_view name = class_names[raw(class_num)];
  return name.empty() ? std::nullopt : std::optional(name);
}

bool ObjectReader::knows(const ObjectView& object) const {
  return class_name(object.class_num) &&
         (!is_private(object.class_num) || (object.body.size() >= 4 && Reader(object.body).u32() == enterprise_));
}

void ObjectReader::unknown(const ObjectView& object, std::vector<RawObject>& passed_on) {
  const unsigned top_bits = raw(object.class_num) >> 6U;
  if (top_bits < 2) {
    const Error error = about(errors::unknown_class_code, object);
    fail(to_string(error), error);
  } else if (top_bits == 3) {
    passed_on.push_back(object.copy());
  }
}

void ObjectReader::reject(const ObjectView& object, bool known_ctype) {
  if (known_ctype) {
    fail(fmt::format("malformed {} object", *class_name(object.class_num)), refusal_if_malformed(object.class_num));
  } else {
    const Error error = about(errors::unknown_ctype_code, object);
    fail(to_string(error), error);
  }
}

void ObjectReader::require(std::initializer_list<Class> classes) {
  for (const Class class_num : classes) {
    if (!seen_[raw(class_num)]) {
      fail(fmt::format("no {} object", *class_name(class_num)));
    }
  }
}

void ObjectReader::fail(std::string cause, std::optional<Error> refusal) {
  if (!fault_) {
    fault_ = {std::move(cause), refusal};
  }
}

}  // namespace gmpls::rsvp
