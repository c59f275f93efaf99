#include "daemon/api/json.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <nlohmann/json.hpp>

namespace gmpls::api {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Json = nlohmann::ordered_json;

std::string word_of(const google::protobuf::EnumValueDescriptor& value) {
  std::string word = value.name().substr(value.name().rfind('_') + 1);
  std::ranges::transform(word, word.begin(), [](char letter) { return static_cast<char>(std::tolower(letter)); });
  return word;
}

/// `index` is negative for a field that is not repeated.
Json value_of(const Message& message, const FieldDescriptor* field, int index) {
  const google::protobuf::Reflection& in = *message.GetReflection();
  const bool single = index < 0;
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_INT32:
      return single ? in.GetInt32(message, field) : in.GetRepeatedInt32(message, field, index);
    case FieldDescriptor::CPPTYPE_UINT32:
      return single ? in.GetUInt32(message, field) : in.GetRepeatedUInt32(message, field, index);
    case FieldDescriptor::CPPTYPE_INT64:
      return single ? in.GetInt64(message, field) : in.GetRepeatedInt64(message, field, index);
    case FieldDescriptor::CPPTYPE_UINT64:
      return single ? in.GetUInt64(message, field) : in.GetRepeatedUInt64(message, field, index);
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return single ? in.GetDouble(message, field) : in.GetRepeatedDouble(message, field, index);
    case FieldDescriptor::CPPTYPE_BOOL:
      return single ? in.GetBool(message, field) : in.GetRepeatedBool(message, field, index);
    case FieldDescriptor::CPPTYPE_ENUM:
      return word_of(*(single ? in.GetEnum(message, field) : in.GetRepeatedEnum(message, field, index)));
    case FieldDescriptor::CPPTYPE_STRING:
      return single ? in.GetString(message, field) : in.GetRepeatedString(message, field, index);
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return to_json(single ? in.GetMessage(message, field) : in.GetRepeatedMessage(message, field, index));
    default:
      throw std::logic_error("the API has no fields of the type of " + field->full_name());
  }
}

Json field_of(const Message& message, const FieldDescriptor* field) {
  const google::protobuf::Reflection& in = *message.GetReflection();
  if (!field->is_repeated()) {
    return field->has_presence() && !in.HasField(message, field) ? Json() : value_of(message, field, -1);
  }
  Json items = Json::array();
  for (int index = 0; index < in.FieldSize(message, field); ++index) {
    items.push_back(value_of(message, field, index));
  }
  if (!field->is_map()) {
    return items;
  }
  std::map<std::string, Json> sorted;
  for (Json& item : items) {
    sorted[item["key"]] = std::move(item["value"]);
  }
  return sorted;
}

}  // namespace

Json to_json(const Message& message) {
  Json object = Json::object();
  for (int index = 0; index < message.GetDescriptor()->field_count(); ++index) {
    const FieldDescriptor* field = message.GetDescriptor()->field(index);
    object[field->name()] = field_of(message, field);
  }
  return object;
}

}  // namespace gmpls::api
