#include <algorithm>
#include <utility>

#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/label_set_parts.h"
#include "lib/rsvp/wire/object_reader.h"

namespace gmpls::rsvp {
namespace {

/// Objects may come in any order, except within a list of flows. One that has no place in a message is ignored.
class Decoder {
 public:
  Decoder(const Frame& frame, std::uint32_t enterprise) : frame_(frame), in_(enterprise) {}

  tl::expected<Message, DecodeError> run() && {
    tl::expected<Message, DecodeError> message;
    read_message(*message);
    if (in_.fault()) {
      message = tl::unexpected(std::move(*in_.fault()));
    }
    return message;
  }

 private:
  void read_message(Message& message) {
    switch (frame_.type) {
      case MessageType::path:
      case MessageType::recovery_path:
        return read(
            frame_.type == MessageType::path ? std::get<Path>(message.body) : message.body.emplace<RecoveryPath>().path,
            {Class::session, Class::hop, Class::time_values, Class::label_request, Class::sender_template,
             Class::sender_tspec});
      case MessageType::resv:
        return read(message.body.emplace<Resv>(), {Class::session, Class::hop, Class::time_values, Class::style});
      case MessageType::path_err:
        return read(message.body.emplace<PathErr>(), {Class::session, Class::error_spec});
      case MessageType::resv_err:
        return read(message.body.emplace<ResvErr>(), {Class::session, Class::hop, Class::error_spec, Class::style});
      case MessageType::path_tear:
        return read(message.body.emplace<PathTear>(), {Class::session, Class::hop});
      case MessageType::resv_tear:
        return read(message.body.emplace<ResvTear>(), {Class::session, Class::hop, Class::style});
      case MessageType::resv_conf:
        return read(message.body.emplace<ResvConf>(),
                    {Class::session, Class::error_spec, Class::resv_confirm, Class::style});
      case MessageType::notify:
        return read_notify(message.body.emplace<Notify>());
      default:
        in_.fail("unknown message " + to_string(frame_.type));
    }
  }

  template <typename Body>
  void read(Body& body, std::initializer_list<Class> required) {
    for (const ObjectView& object : frame_.objects) {
      if (!in_.knows(object)) {
        in_.unknown(object, body.passed_on);
      } else if (object.class_num == Class::policy_data || object.class_num == Class::protection) {
        body.passed_on.push_back(object.copy());
      } else if (object.class_num == Class::notify_request) {
        // RFC 3473 section 4.2.1: only the first NOTIFY_REQUEST is used and passed on.
        if (std::ranges::count(body.passed_on, Class::notify_request, &RawObject::class_num) == 0) {
          body.passed_on.push_back(object.copy());
        }
      } else {
        take_common(body, object);
        take(body, object);
      }
    }
    in_.require(required);
    finish(body);
  }

  /// RFC 3473 section 4.3.1: each SESSION is followed by a sender descriptor, or by flow descriptors.
  void read_notify(Notify& notify) {
    std::vector<RawObject> unused;
    std::optional<NotifiedLsp> current;
    for (const ObjectView& object : frame_.objects) {
      if (!in_.knows(object)) {
        in_.unknown(object, unused);
      } else if (object.class_num == Class::error_spec) {
        in_.once(object, notify.error);
      } else if (object.class_num == Class::session) {
        current = NotifiedLsp{{in_.next<Session>(object)}};
      } else if (current) {
        take_notified(notify.lsps, *current, object);
      }
    }
    in_.require({Class::error_spec, Class::session});
    if (notify.lsps.empty()) {
      in_.fail("a Notify names no sender");
    }
  }

  /// `current` collects the objects that apply to every sender after them.
  void take_notified(std::vector<NotifiedLsp>& lsps, NotifiedLsp& current, const ObjectView& object) {
    if (object.class_num == Class::admin_status) {
      current.admin = in_.next<AdminStatus>(object);
    } else if (object.class_num == Class::flowspec) {
      current.traffic = in_.next<TrafficSpec>(object);
    } else if (object.class_num == Class::sender_template || object.class_num == Class::filter_spec) {
      current.key.sender = in_.next<Sender>(object);
      current.upstream = object.class_num == Class::sender_template;
      lsps.push_back(current);
    } else if (object.class_num == Class::sender_tspec && !lsps.empty()) {
      lsps.back().traffic = in_.next<TrafficSpec>(object);
    }
  }

  template <typename Body>
  void take_common(Body& body, const ObjectView& object) {
    const auto field = [&](Class class_num, auto& value) {
      if (object.class_num == class_num) {
        in_.once(object, value);
      }
    };
    field(Class::session, body.session);
    if constexpr (requires { body.hop; }) {
      field(Class::hop, body.hop);
    }
    if constexpr (requires { body.time; }) {
      field(Class::time_values, body.time);
    }
    if constexpr (requires { body.admin; }) {
      field(Class::admin_status, body.admin);
    }
    if constexpr (requires { body.confirm; }) {
      field(Class::resv_confirm, body.confirm);
    }
    if constexpr (requires { body.error; }) {
      field(Class::error_spec, body.error);
      if (object.class_num == Class::acceptable_label_set) {
        label_set_.push_back(in_.next<LabelSetPart>(object));
      }
    }
    if constexpr (requires { body.sender; }) {
      field(Class::sender_template, body.sender);
      field(Class::sender_tspec, body.tspec);
      field(Class::adspec, body.adspec);
    }
    if constexpr (requires { body.flows; }) {
      field(Class::style, body.style);
      take_flow(body.flows, object);
    }
  }

  template <typename Body>
  void take(Body& /*body*/, const ObjectView& /*object*/) {}

  void take(Path& path, const ObjectView& object) {
    switch (object.class_num) {
      case Class::explicit_route:
        return in_.once(object, path.route);
      case Class::label_request:
        return in_.once(object, path.request);
      case Class::label_set:
        return label_set_.push_back(in_.next<LabelSetPart>(object));
      case Class::session_attribute:
        return in_.once(object, path.attribute);
      case Class::hop_depths:
        return in_.once(object, path.depths);
      case Class::record_route:
        return in_.once(object, path.record);
      case Class::suggested_vector:
        return in_.if_valid(object, path.suggested_vector);
      case Class::upstream_label:
        return in_.once(object, path.upstream_label);
      case Class::preference_policy:
        return in_.if_valid(object, path.policy);
      case Class::recovery_label:
        return in_.if_valid(object, path.recovery_label);
      case Class::suggested_label:
        return in_.if_valid(object, path.suggested_label);
      default:
        return;
    }
  }

  /// A FLOWSPEC holds for the filters after it; a LABEL or RECORD_ROUTE belongs to the filter before it.
  void take_flow(Flows& flows, const ObjectView& object) {
    const bool of_filter = object.class_num == Class::label || object.class_num == Class::record_route;
    if (of_filter && flows.empty()) {
      in_.fail("a LABEL or RECORD_ROUTE comes before any FILTER_SPEC");
    } else if (object.class_num == Class::flowspec) {
      flowspec_ = in_.next<TrafficSpec>(object);
    } else if (object.class_num == Class::filter_spec) {
      flows.push_back({flowspec_, in_.next<Sender>(object)});
    } else if (object.class_num == Class::label) {
      // RFC 3473 section 2.3.1.
      if (std::exchange(label_ctype_, object.ctype).value_or(object.ctype) != object.ctype && flows.back().label) {
        in_.fail("a sender has both a generalized and an ordinary LABEL");
      }
      in_.once(object, flows.back().label);
    } else if (object.class_num == Class::record_route) {
      in_.once(object, flows.back().record);
    } else if (object.class_num == Class::inner_labels) {
      inner_labels_.push_back(in_.next<InnerLabels>(object));
    }
  }

  template <typename Body>
  void finish(Body& body) {
    if constexpr (requires { body.flows; }) {
      for (InnerLabels& inner : inner_labels_) {
        const auto flow = std::ranges::find(body.flows, inner.sender, &Flow::sender);
        if (flow != body.flows.end()) {
          flow->inner_labels = std::move(inner.labels);
        }
      }
    }
    if constexpr (requires { body.error; }) {
      if (!label_set_.empty() && !in_.fault()) {
        body.error.acceptable = join_parts(label_set_);
      }
    }
    if constexpr (requires { body.label_set; }) {
      if (!label_set_.empty() && !in_.fault()) {
        body.label_set = join_parts(label_set_);
      }
    }
  }

  const Frame& frame_;
  ObjectReader in_;
  std::optional<TrafficSpec> flowspec_;
  std::optional<std::uint8_t> label_ctype_;
  std::vector<InnerLabels> inner_labels_;
  std::vector<LabelSetPart> label_set_;
};

}  // namespace

tl::expected<Message, DecodeError> decode(ByteView bytes, std::uint32_t enterprise) {
  const auto frame = parse_frame(bytes);
  if (!frame || !frame->checksum_ok) {
    return tl::unexpected(DecodeError{frame ? "wrong checksum" : frame.error()});
  }
  return decode(*frame, enterprise);
}

tl::expected<Message, DecodeError> decode(const Frame& frame, std::uint32_t enterprise) {
  return Decoder(frame, enterprise).run();
}

std::optional<Message> refusal_of(ByteView bytes, const ErrorSpec& error, const RsvpHop& local_hop) {
  const auto frame = parse_frame(bytes);
  if (!frame || (frame->type != MessageType::path && frame->type != MessageType::resv)) {
    return std::nullopt;
  }
  const bool path = frame->type == MessageType::path;
  RawMessage answer{path ? MessageType::path_err : MessageType::resv_err};
  const auto repeat = [&](std::initializer_list<Class> classes) {
    for (const ObjectView& object : frame->objects) {
      if (std::ranges::find(classes, object.class_num) != classes.end()) {
        answer.objects.push_back(object.copy());
      }
    }
  };
  repeat({Class::session});
  if (answer.objects.size() != 1) {
    return std::nullopt;
  }
  if (!path) {
    answer.objects.push_back(to_raw(Class::hop, local_hop));
  }
  answer.objects.push_back(to_raw(Class::error_spec, error));
  if (path) {
    repeat({Class::sender_template, Class::sender_tspec, Class::adspec});
  } else {
    repeat({Class::style});
    repeat({Class::flowspec, Class::filter_spec});
  }
  return Message{std::move(answer)};
}

}  // namespace gmpls::rsvp
