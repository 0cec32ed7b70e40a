#include "common/text/message.h"

#include <algorithm>

namespace cmcrt {

std::string as_flag(std::string_view keyword) {
  std::string flag = (keyword.size() == 1 ? "-" : "--") + std::string(keyword);
  std::ranges::replace(flag, '_', '-');
  return flag;
}

std::string Message::spelled(const Spelling& spelling) const {
  std::string text;
  for (const Piece& piece : pieces_) text += piece.is_option ? spelling(piece.text) : piece.text;
  return text;
}

Message operator""_message(const char* text, size_t size) {
  std::vector<Message::Piece> pieces(1);
  for (const char c : std::string_view(text, size)) {
    if (c == '{' || c == '}') {
      pieces.push_back({"", c == '{'});
    } else {
      pieces.back().text += c;
    }
  }
  return Message(std::move(pieces));
}

Message message_of(const std::exception& error) {
  const auto* const named = dynamic_cast<const OptionError*>(&error);
  return named != nullptr ? named->message() : error.what();
}

}  // namespace cmcrt
