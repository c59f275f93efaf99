#pragma once

#include <bitset>
#include <initializer_list>
#include <optional>
#include <vector>

#include "lib/rsvp/wire/codec.h"
#include "lib/rsvp/wire/frame.h"

namespace gmpls::rsvp {

bool is_private(Class class_num);
/// The name in the RFCs, such as "SESSION", or nothing for a class that is not known here.
std::optional<std::string_view> class_name(Class class_num);

/// Reads the objects of one message into its fields, and keeps the first fault.
class ObjectReader {
 public:
  explicit ObjectReader(std::uint32_t enterprise) : enterprise_(enterprise) {}

  /// False for a class that is unknown, or private to another enterprise.
  bool knows(const ObjectView& object) const;
  /// RFC 2205 section 3.10: the top bits of the class say to refuse the message, drop the object or pass it on.
  void unknown(const ObjectView& object, std::vector<RawObject>& passed_on);

  /// For an object that may repeat.
  template <typename Value>
  Value next(const ObjectView& object) {
    Value value{};
    parse(object, value);
    return value;
  }
  /// RFC 3209 sections 4.3.2 and 4.4.7 let only the first of repeated routes count; the rule serves for all objects.
  template <typename Value>
  void once(const ObjectView& object, Value& value) {
    if (!seen_[raw(object.class_num)]) {
      parse(object, value);
    }
  }
  template <typename Value>
  void once(const ObjectView& object, Shared<Value>& value) {
    if (!value) {
      parse(object, value.emplace());
    }
  }
  template <typename Value>
  void once(const ObjectView& object, std::optional<Value>& value) {
    if (!value) {
      parse(object, value.emplace());
    }
  }
  /// For an advisory object such as a Suggested Label, in which errors must be ignored (RFC 3473 section 2.5).
  template <typename Optional>
  void if_valid(const ObjectView& object, Optional& value) {
    Reader reader = body_of(object);
    if (!read_body(object.ctype, reader, value.emplace()) || !reader.consumed()) {
      value.reset();
    }
  }

  void require(std::initializer_list<Class> classes);
  void fail(std::string cause, std::optional<Error> refusal = std::nullopt);
  std::optional<DecodeError>& fault() { return fault_; }

 private:
  static Reader body_of(const ObjectView& object) {
    return Reader(object.body.subspan(is_private(object.class_num) ? 4 : 0));
  }
  template <typename Value>
  void parse(const ObjectView& object, Value& value) {
    seen_.set(raw(object.class_num));
    Reader reader = body_of(object);
    const bool known_ctype = read_body(object.ctype, reader, value);
    if (!known_ctype || !reader.consumed()) {
      reject(object, known_ctype);
    }
  }
  void reject(const ObjectView& object, bool known_ctype);

  std::uint32_t enterprise_;
  std::bitset<256> seen_;
  std::optional<DecodeError> fault_;
};

}  // namespace gmpls::rsvp
