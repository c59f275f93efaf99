// A daemon's durable store: one SQLite table of values by kind and key.
//
// A file that is damaged, of another program, of a newer version or in use is an error, and is left as it is.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace gmpls {

class Database {
 public:
  /// Creates the file if there is none, and migrates an older one. `owner` names whose store it must be. Throws.
  Database(std::string path, std::string_view owner);
  ~Database();

  /// For --check-config. Throws InputError if the file exists and is not a store, or cannot be written. Another process
  /// may have it open. This one must not: closing the file here would release its lock.
  static void check_file(const std::string& path);
  /// A self-contained copy of the store, with all that has been committed, for a backup. Throws.
  std::string snapshot();

  /// Calls `read` for each row of this kind. It returns false for a corrupt value, and then this throws.
  void for_each(std::string_view kind, const std::function<bool(std::string_view key, std::string_view value)>& read);

  /// The same for values that are protocol buffers. Here `read` throws for a corrupt one.
  template <typename Message, typename Read>
  void for_each_message(std::string_view kind, Read read) {
    for_each(kind, [&](std::string_view key, std::string_view value) {
      Message message;
      if (!message.ParseFromArray(value.data(), static_cast<int>(value.size()))) {
        return false;
      }
      read(key, message);
      return true;
    });
  }

  /// Runs `write` as one transaction. Returns the cause if that failed, and then nothing has changed.
  std::optional<std::string> transaction(const std::function<void()>& write);
  void put(std::string_view kind, std::string_view key, std::string_view value);
  void erase(std::string_view kind, std::string_view key);

 private:
  using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

  void open(const std::string& file, int flags);
  void create(std::string_view owner);
  void migrate(int from);
  Statement prepare(const char* sql);
  std::string query(const char* sql);
  void run(const Statement& statement, std::initializer_list<std::string_view> values);
  [[noreturn]] void fail(std::string_view cause) const;

  std::string path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  Statement put_;
  Statement erase_;
};

}  // namespace gmpls
