#include "base/support/encoding.hpp"

#include <algorithm>

#include "base/support/text.hpp"

namespace fenceline::inline base {
namespace {

using namespace std::string_view_literals;

struct TextBuilder {
  std::string text;
  bool after_return = false;

  void add(char32_t c) {
    const bool second_half_of_crlf = after_return && c == '\n';
    after_return = c == '\r';
    if (second_half_of_crlf || c == 0xFEFF || c == 0x200B || c == 0x1A) return;
    if (c == '\r') c = '\n';
    if (c == 0xA0 || c == 0x202F || c == 0x3000 || (c >= 0x2000 && c <= 0x200A)) c = ' ';
    if (c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF)) c = 0xFFFD;
    const int tail = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    text += static_cast<char>(tail == 0 ? c : (0xFF80U >> tail) | (c >> (6 * tail)));
    for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((c >> (6 * i)) & 0x3F));
  }
};

std::string decode_wide(std::string_view bytes, std::size_t unit_size, bool big_endian) {
  const auto unit_at = [&](std::size_t at) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < unit_size; ++i)
      unit = unit << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : unit_size - 1 - i)]);
    return unit;
  };
  TextBuilder out;
  for (std::size_t at = 0; at + unit_size <= bytes.size(); at += unit_size) {
    char32_t c = unit_at(at);
    if (c >> 10 == 0xD800 >> 10 && at + 2 * unit_size <= bytes.size() &&
        unit_at(at + unit_size) >> 10 == 0xDC00 >> 10) {
      at += unit_size;
      c = 0x10000 + ((c & 0x3FF) << 10) + (unit_at(at) & 0x3FF);
    }
    out.add(c);
  }
  return out.text;
}

// A byte that does not start a UTF-8 sequence is taken as Latin-1.
std::string decode_narrow(std::string_view bytes) {
  TextBuilder out;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    char32_t c = static_cast<unsigned char>(bytes[at]);
    const std::size_t tail = c > 0xF4 ? 0 : (c >= 0xC2) + (c >= 0xE0) + (c >= 0xF0);
    const std::string_view rest = bytes.substr(at + 1, tail);
    if (tail > 0 && rest.size() == tail &&
        std::all_of(rest.begin(), rest.end(), [](char b) { return (b & 0xC0) == 0x80; })) {
      c &= 0x3FU >> tail;
      for (const char b : rest) c = c << 6 | (b & 0x3F);
      at += tail;
    }
    out.add(c);
  }
  return out.text;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  if (std::all_of(bytes.begin(), bytes.end(), [](char c) { return (c >= ' ' && c <= '~') || c == '\n' || c == '\t'; }))
    return std::string(bytes);
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return decode_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return decode_wide(bytes, 4, true);
  // Without a mark, UTF-16 shows in the zero halves of its first two characters.
  const bool long_enough = bytes.size() >= 4;
  if (bytes.starts_with("\xFF\xFE") || (long_enough && bytes[0] && !bytes[1] && !bytes[3]))
    return decode_wide(bytes, 2, false);
  if (bytes.starts_with("\xFE\xFF") || (long_enough && !bytes[0] && bytes[1] && !bytes[2]))
    return decode_wide(bytes, 2, true);
  return decode_narrow(bytes);
}

std::string encoded_like(std::string_view bytes, const std::string& text) {
  const std::string mark = bytes.starts_with("\xEF\xBB\xBF") ? "\xEF\xBB\xBF" : "";
  return mark + (contains(bytes, "\r\n") ? replace_all(text, "\n", "\r\n") : text);
}

}  // namespace fenceline::inline base
