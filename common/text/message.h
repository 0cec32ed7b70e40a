// Messages that name options. Each front end spells an option in its own way: the command has
// --search-limit where Python and the library have search_limit.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "cmcrt/errors.h"

namespace cmcrt {

/// How a front end writes the option of a keyword.
using Spelling = std::function<std::string(std::string_view keyword)>;

/// "--min-D" for "min_D", and "-q" for "q".
std::string as_flag(std::string_view keyword);
inline std::string as_keyword(std::string_view keyword) { return std::string(keyword); }

class Message {
 public:
  struct Piece {
    std::string text;
    bool is_option = false;  ///< The text is then its keyword.
  };

  /// Plain text, whatever it holds.
  Message(std::string text) : pieces_{{std::move(text)}} {}
  Message(std::string_view text) : Message(std::string(text)) {}
  Message(const char* text) : Message(std::string(text)) {}
  explicit Message(std::vector<Piece> pieces) : pieces_(std::move(pieces)) {}
  static Message option(std::string keyword) { return Message({Piece{std::move(keyword), true}}); }

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] std::string spelled(const Spelling& spelling) const;

  friend Message operator+(Message left, const Message& right) {
    left.pieces_.insert(left.pieces_.end(), right.pieces_.begin(), right.pieces_.end());
    return left;
  }

 private:
  std::vector<Piece> pieces_;
};

/// Each keyword in braces is an option, as in "{seed} needs {bits}"_message. Only a literal is read
/// so, and a user's text never is.
Message operator""_message(const char* text, size_t size);

/// An InputError that names options. what() spells them as the command does.
class OptionError : public InputError {
 public:
  explicit OptionError(Message message)
      : InputError(message.spelled(as_flag)), message_(std::move(message)) {}

  [[nodiscard]] const Message& message() const { return message_; }

 private:
  Message message_;
};

/// That of an OptionError, or else its plain text.
Message message_of(const std::exception& error);

}  // namespace cmcrt
