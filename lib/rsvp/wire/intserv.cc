#include "lib/rsvp/wire/intserv.h"

#include <charconv>
#include <cmath>
#include <limits>

#include "lib/network/ids.h"

namespace gmpls::rsvp {
namespace {

constexpr std::uint8_t hop_count_parameter = 4;
constexpr std::uint8_t bandwidth_parameter = 6;
constexpr std::uint8_t latency_parameter = 8;
constexpr std::uint8_t mtu_parameter = 10;
constexpr std::uint8_t token_bucket_parameter = 127;
constexpr std::uint8_t rspec_parameter = 130;

using Service = TrafficSpec::Service;

/// Messages, services and parameters all start with a number, a byte of flags and a length in words.
void write_header(Writer& writer, std::uint8_t number, std::uint16_t words) {
  writer.u8(number);
  writer.u8(0);
  writer.u16(words);
}

struct Block {
  std::uint8_t number;
  ByteView body;
};

Block read_block(Reader& reader) {
  const std::uint8_t number = reader.u8();
  reader.take(1);
  return {number, reader.take(std::size_t{reader.u16()} * 4)};
}

}  // namespace

std::optional<Rate> from_wire_rate(float bytes_per_second) {
  const float bits = bytes_per_second * 8;
  if (std::isnan(bits) || bits < 0 || bits > static_cast<float>(max_rate.bps)) {
    return std::nullopt;
  }
  // A float holds every whole number up to here, so a whole one has no shorter decimal.
  if (constexpr float exact_up_to = 0x1p24F; bits <= exact_up_to && bits == std::floor(bits)) {
    return Rate{static_cast<std::int64_t>(bits)};
  }
  // The shortest decimal that reads back as this float.
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), bits, std::chars_format::scientific).ptr;
  double value = 0;
  std::from_chars(text.data(), end, value);
  return Rate{std::llround(value)};
}

float to_wire_rate(Rate rate) {
  const float nearest = static_cast<float>(rate.bps) / 8;
  return from_wire_rate(nearest) > rate ? std::nextafter(nearest, 0.0F) : nearest;
}

Rate as_signalled(Rate rate) { return from_wire_rate(to_wire_rate(rate)).value_or(rate); }

TrafficSpec TrafficSpec::of(Rate bandwidth, std::uint32_t mtu) {
  const float rate = to_wire_rate(bandwidth);
  return {Service::general, rate, static_cast<float>(mtu), rate, 0, mtu};
}

void write(Writer& writer, const TrafficSpec& spec) {
  const bool guaranteed = spec.service == Service::guaranteed;
  write_header(writer, 0, guaranteed ? 10 : 7);
  write_header(writer, raw(spec.service), guaranteed ? 9 : 6);
  write_header(writer, token_bucket_parameter, 5);
  writer.f32(spec.rate);
  writer.f32(spec.bucket_size);
  writer.f32(spec.peak_rate);
  writer.u32(spec.min_policed_unit);
  writer.u32(spec.max_packet_size);
  if (guaranteed) {
    write_header(writer, rspec_parameter, 2);
    writer.f32(spec.reserved_rate);
    writer.u32(spec.slack);
  }
}

void read(Reader& reader, TrafficSpec& spec) {
  const Block message = read_block(reader);
  Reader services(message.body);
  const Block service = read_block(services);
  spec.service = static_cast<Service>(service.number);
  bool described = spec.service == Service::null;
  Reader parameters(service.body);
  while (parameters.remaining() > 0) {
    const Block parameter = read_block(parameters);
    Reader value(parameter.body);
    if (parameter.number == token_bucket_parameter) {
      spec = {spec.service, value.f32(), value.f32(), value.f32(), value.u32(), value.u32()};
      described = true;
    } else if (parameter.number == rspec_parameter) {
      spec.reserved_rate = value.f32();
      spec.slack = value.u32();
    }
    parameters.require(!value.failed());
  }
  // A NaN would make a refresh differ from itself.
  const bool numbers = !std::isnan(spec.rate) && !std::isnan(spec.bucket_size) && !std::isnan(spec.peak_rate) &&
                       !std::isnan(spec.reserved_rate);
  reader.require(message.number >> 4U == 0 && described && numbers && !services.failed() && !parameters.failed());
}

Adspec Adspec::initial() {
  static const Adspec adspec = [] {
    Writer writer;
    write_header(writer, 0, 10);
    write_header(writer, raw(Service::general), 8);
    write_header(writer, hop_count_parameter, 1);
    writer.u32(0);
    write_header(writer, bandwidth_parameter, 1);
    writer.f32(std::numeric_limits<float>::infinity());
    write_header(writer, latency_parameter, 1);
    writer.u32(0);
    write_header(writer, mtu_parameter, 1);
    writer.u32(UINT32_MAX);
    write_header(writer, raw(Service::controlled_load), 0);
    return *from_wire(writer.view());
  }();
  return adspec;
}

std::optional<Adspec> Adspec::from_wire(ByteView bytes) {
  Reader reader(bytes);
  Reader services(read_block(reader).body);
  while (services.remaining() > 0) {
    read_block(services);
  }
  if (!reader.consumed() || services.failed()) {
    return std::nullopt;
  }
  Adspec adspec;
  adspec.bytes_.assign(bytes.data(), bytes.data() + bytes.size());
  return adspec;
}

std::optional<std::size_t> Adspec::find(std::uint8_t parameter) const {
  Reader reader(wire());
  reader.take(4);
  const Block general = read_block(reader);
  for (Reader parameters(general.body); general.number == raw(Service::general) && parameters.remaining() > 0;) {
    const Block block = read_block(parameters);
    if (block.number == parameter && block.body.size() == 4) {
      return block.body.data() - bytes_.data();
    }
  }
  return std::nullopt;
}

std::optional<std::uint32_t> Adspec::get(std::uint8_t parameter) const {
  const auto offset = find(parameter);
  return offset ? std::optional(Reader(wire().subspan(*offset)).u32()) : std::nullopt;
}

void Adspec::set(std::uint8_t parameter, std::uint32_t value) {
  if (const auto offset = find(parameter)) {
    for (std::size_t index = 0; index < 4; ++index) {
      bytes_[*offset + index] = static_cast<std::uint8_t>(value >> (24 - 8 * index));
    }
  }
}

std::optional<std::uint32_t> Adspec::hops() const { return get(hop_count_parameter); }

std::optional<std::uint32_t> Adspec::mtu() const { return get(mtu_parameter); }

void Adspec::compose(std::optional<Rate> capacity, std::uint32_t link_mtu) {
  set(hop_count_parameter, hops().value_or(0) + 1);
  set(mtu_parameter, std::min(mtu().value_or(link_mtu), link_mtu));
  if (capacity) {
    const auto so_far = std::bit_cast<float>(get(bandwidth_parameter).value_or(0));
    set(bandwidth_parameter, std::bit_cast<std::uint32_t>(std::min(so_far, static_cast<float>(capacity->bps) / 8)));
  }
}

}  // namespace gmpls::rsvp
