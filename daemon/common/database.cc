#include "daemon/common/database.h"

#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include <fmt/core.h>
#include <sqlite3.h>
#include <unistd.h>

#include "daemon/common/log.h"
#include "lib/network/input_error.h"

namespace gmpls {
namespace {

/// "GMPL".
constexpr std::string_view application_id = "1196249164";

/// Step N takes a store from version N to N + 1. A step that has been released never changes.
constexpr auto migrations = std::to_array<const char*>({
    "CREATE TABLE items (kind BLOB, key BLOB, value BLOB NOT NULL, PRIMARY KEY (kind, key)) WITHOUT ROWID",
    // Rows gained fields and kinds that a program of schema 1 would misread. Its own rows are read as they are.
    "SELECT 1",
});

/// Places in the header of an SQLite file.
constexpr std::size_t header_size = 100;
constexpr std::size_t write_format_at = 18;
constexpr std::size_t read_format_at = 19;
constexpr std::size_t application_id_at = 68;
/// The two formats: the file is whole by itself, or its latest changes are in the journal beside it.
constexpr char self_contained = 1;
constexpr char journalled = 2;

/// Empty if the file is too short, or is not one of ours.
std::string header_of(const std::string& path) {
  std::string header(header_size, '\0');
  std::ifstream file(path, std::ios::binary);
  const bool ours = file.read(header.data(), header_size) && header.compare(application_id_at, 4, "GMPL") == 0;
  return ours ? header : "";
}

std::string_view column(sqlite3_stmt* statement, int index) {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, index));
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement, index))};
}

void bind(sqlite3_stmt* statement, int index, std::string_view value) {
  sqlite3_bind_blob64(statement, index, value.empty() ? "" : value.data(), value.size(), SQLITE_STATIC);
}

}  // namespace

Database::Database(std::string path, std::string_view owner)
    : path_(std::move(path)),
      connection_(nullptr, sqlite3_close),
      put_(nullptr, sqlite3_finalize),
      erase_(nullptr, sqlite3_finalize) {
  if (!std::filesystem::exists(path_)) {
    create(owner);
    log::info("store.created", path_ + " did not exist, so the daemon starts with an empty store");
  }
  if (std::filesystem::is_regular_file(path_) && std::filesystem::file_size(path_) == 0) {
    fail("it is damaged: the file is empty");
  }
  const std::string header = header_of(path_);
  const char format = header.empty() ? '\0' : header[write_format_at];
  std::error_code no_journal;
  const std::uintmax_t journal_size = std::filesystem::file_size(path_ + "-wal", no_journal);
  if (format == self_contained && !no_journal && journal_size > 0) {
    // SQLite would write the journal's pages into it.
    fail(fmt::format("{}-wal is the journal of the store that this one replaced; remove it", path_));
  }
  open(path_, 0);
  if (query("PRAGMA application_id") != application_id) {
    fail("it is not a store of this program");
  }
  const int version = std::stoi(query("PRAGMA user_version"));
  if (version < 1 || version > std::ssize(migrations)) {
    fail(fmt::format("it has version {}, and this program knows only up to {}", version, migrations.size()));
  }
  if (const std::string verdict = query("PRAGMA quick_check(1)"); verdict != "ok") {
    fail("it is damaged: " + verdict);
  }
  std::string found;
  for_each("owner", [&](std::string_view, std::string_view value) { return !(found = value).empty(); });
  if (found != owner) {
    fail(fmt::format("it belongs to {}, not to {}", found, owner));
  }
  query("PRAGMA journal_mode = WAL");
  query("PRAGMA synchronous = FULL");
  migrate(version);
  if (version < std::ssize(migrations)) {
    // Write the schema version into the main file, so that a copy made without the journal can be recognised.
    sqlite3_wal_checkpoint(connection_.get(), nullptr);
  }
  // Programs of schema 1 left this format behind when they stopped, too.
  if (format == journalled && no_journal && version > 1) {
    log::error("store.incomplete",
               path_ +
                   " was in use and has no journal, so it may lack any amount of what was stored. It looks like a "
                   "plain copy of a running store; `gmplsctl backup` makes a whole one");
  }
}

Database::~Database() {
  // Marks the file as whole by itself.
  sqlite3_exec(connection_.get(), "PRAGMA journal_mode = DELETE", nullptr, nullptr, nullptr);
}

void Database::check_file(const std::string& path) {
  if (access(path.c_str(), R_OK | W_OK) != 0) {
    if (errno != ENOENT) {
      throw InputError(fmt::format("cannot use the store {}: {}", path, std::strerror(errno)));
    }
  } else if (!std::filesystem::is_regular_file(path) || header_of(path).empty()) {
    throw InputError(fmt::format("cannot use the store {}: it is damaged, or not a store of this program", path));
  }
}

std::string Database::snapshot() {
  sqlite3_int64 size = 0;
  const std::unique_ptr<unsigned char, void (*)(void*)> pages(sqlite3_serialize(connection_.get(), "main", &size, 0),
                                                              sqlite3_free);
  if (!pages) {
    fail("it cannot be read into memory");
  }
  std::string bytes(reinterpret_cast<const char*>(pages.get()), size);
  bytes.at(write_format_at) = bytes.at(read_format_at) = self_contained;
  return bytes;
}

void Database::open(const std::string& file, int flags) {
  sqlite3* connection = nullptr;
  const int result =
      sqlite3_open_v2(file.c_str(), &connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | flags, nullptr);
  connection_.reset(connection);
  if (result != SQLITE_OK) {
    fail(sqlite3_errstr(result));
  }
  query("PRAGMA locking_mode = EXCLUSIVE");
}

/// Builds the store under a temporary name, so that a half-made one is never seen.
void Database::create(std::string_view owner) {
  if (std::filesystem::exists(path_ + "-wal")) {
    fail("the file is missing, though its journal is there; remove that too for an empty start");
  }
  const std::string unfinished = path_ + ".new";
  std::filesystem::remove(unfinished);
  open(unfinished, SQLITE_OPEN_CREATE);
  query("PRAGMA journal_mode = OFF");
  query("BEGIN");
  query(fmt::format("PRAGMA application_id = {}", application_id).c_str());
  migrate(0);
  put("owner", "", owner);
  query("COMMIT");
  put_.reset();
  erase_.reset();
  connection_.reset();
  std::filesystem::rename(unfinished, path_);
}

void Database::migrate(int from) {
  for (int version = from; version < std::ssize(migrations); ++version) {
    const std::string step =
        fmt::format("SAVEPOINT step; {}; PRAGMA user_version = {}; RELEASE step", migrations.at(version), version + 1);
    if (sqlite3_exec(connection_.get(), step.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
      fail(sqlite3_errmsg(connection_.get()));
    }
  }
  put_ = prepare("INSERT OR REPLACE INTO items VALUES (?, ?, ?)");
  erase_ = prepare("DELETE FROM items WHERE kind = ? AND key = ?");
}

Database::Statement Database::prepare(const char* sql) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(connection_.get(), sql, -1, &statement, nullptr) != SQLITE_OK) {
    fail(sqlite3_errmsg(connection_.get()));
  }
  return {statement, sqlite3_finalize};
}

std::string Database::query(const char* sql) {
  const Statement statement = prepare(sql);
  const int result = sqlite3_step(statement.get());
  if (result != SQLITE_ROW && result != SQLITE_DONE) {
    fail(sqlite3_errmsg(connection_.get()));
  }
  return result == SQLITE_ROW ? std::string(column(statement.get(), 0)) : "";
}

void Database::for_each(std::string_view kind, const std::function<bool(std::string_view, std::string_view)>& read) {
  const Statement statement = prepare("SELECT key, value FROM items WHERE kind = ?");
  bind(statement.get(), 1, kind);
  for (int result = sqlite3_step(statement.get()); result != SQLITE_DONE; result = sqlite3_step(statement.get())) {
    if (result != SQLITE_ROW) {
      fail(sqlite3_errmsg(connection_.get()));
    }
    bool readable = false;
    try {
      readable = read(column(statement.get(), 0), column(statement.get(), 1));
    } catch (const InputError&) {
      readable = false;
    }
    if (!readable) {
      fail(fmt::format("it is damaged: the {} '{}' cannot be read", kind, column(statement.get(), 0)));
    }
  }
}

void Database::run(const Statement& statement, std::initializer_list<std::string_view> values) {
  int index = 0;
  for (const std::string_view value : values) {
    bind(statement.get(), ++index, value);
  }
  const int result = sqlite3_step(statement.get());
  sqlite3_reset(statement.get());
  if (result != SQLITE_DONE) {
    fail(sqlite3_errstr(result));
  }
}

void Database::put(std::string_view kind, std::string_view key, std::string_view value) {
  run(put_, {kind, key, value});
}

void Database::erase(std::string_view kind, std::string_view key) { run(erase_, {kind, key}); }

std::optional<std::string> Database::transaction(const std::function<void()>& write) {
  try {
    query("BEGIN IMMEDIATE");
    write();
    query("COMMIT");
    return std::nullopt;
  } catch (const std::runtime_error& error) {
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    return error.what();
  }
}

void Database::fail(std::string_view cause) const {
  const bool locked = connection_ && sqlite3_errcode(connection_.get()) == SQLITE_BUSY;
  throw std::runtime_error(
      fmt::format("cannot use the store {}: {}", path_, locked ? "another daemon is using it" : cause));
}

}  // namespace gmpls
