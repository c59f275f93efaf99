#include "daemon/common/log.h"

#include <array>

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "lib/formats/text.h"

namespace gmpls::log {
namespace {

constexpr std::string_view json_logger = "json";

spdlog::level::level_enum to_spdlog(Level level) {
  return std::array{spdlog::level::debug, spdlog::level::info, spdlog::level::warn, spdlog::level::err}.at(
      static_cast<std::size_t>(level));
}

std::string in_json_string(const std::string& printable_text) {
  std::string quoted;
  for (const char character : printable_text) {
    quoted.append(character == '"' || character == '\\' ? 1 : 0, '\\').push_back(character);
  }
  return quoted;
}

}  // namespace

void configure(const Settings& settings) {
  const auto logger = std::make_shared<spdlog::logger>(settings.json ? std::string(json_logger) : "text",
                                                       std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger->set_pattern(settings.json ? R"({"time":"%Y-%m-%dT%T.%eZ","level":"%l",%v})" : "%Y-%m-%dT%T.%eZ %l %v",
                      spdlog::pattern_time_type::utc);
  logger->set_level(to_spdlog(settings.level));
  spdlog::set_default_logger(logger);
}

void write(Level level, std::string_view id, std::string_view text) {
  if (spdlog::default_logger_raw()->name() == json_logger) {
    spdlog::log(to_spdlog(level), R"("id":"{}","message":"{}")", id, in_json_string(printable(text)));
  } else {
    spdlog::log(to_spdlog(level), "[{}] {}", id, printable(text));
  }
}

void Throttle::warn(std::string_view id, std::string_view text) {
  constexpr std::uint64_t most = 10;
  if (const TimePoint now = std::chrono::steady_clock::now(); now >= window_end_) {
    if (count_ > most) {
      log::warn(id, fmt::format("{} more like these were not logged", count_ - most));
    }
    window_end_ = now + std::chrono::seconds(10);
    count_ = 0;
  }
  if (++count_ <= most) {
    log::warn(id, text);
  }
}

}  // namespace gmpls::log
