#include <splinefem/meshes/drawing/dxf_names.hpp>

#include <iconv.h>

#include <array>
#include <charconv>
#include <cstdint>
#include <optional>

#include <splinefem/meshes/formats/text_file.hpp>

namespace splinefem::detail {
namespace {

std::optional<std::string> converted(std::string bytes, const std::string& encoding) {
  const iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return {};
  std::string text(4 * bytes.size() + 4, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  const bool failed = iconv(converter, &in, &in_left, &out, &out_left) == std::size_t(-1);
  iconv(converter, nullptr, nullptr, &out, &out_left);  // a letter may be waiting for its accent
  iconv_close(converter);
  if (failed) return {};
  text.resize(text.size() - out_left);
  return text;
}

/// The name that iconv has for a code page.
std::string encoding_of(std::string_view code_page) {
  const std::string name = lower_case(code_page);
  if (name.starts_with("ansi_")) return "CP" + name.substr(5);
  if (name.starts_with("dos")) return "CP" + name.substr(3);
  if (name.starts_with("iso8859")) return "ISO-8859-" + name.substr(name.find_last_of("-_") + 1);
  if (name == "gb2312") return "CP936";
  if (name == "ksc5601") return "CP949";
  if (name == "big5") return "CP950";
  if (name == "johab") return "CP1361";
  return name == "mac-roman" ? "MACINTOSH" : "UTF-8";
}

std::string plain_name(std::string_view bytes, std::string_view code_page) {
  const std::string encoding = encoding_of(code_page);
  // Many programs write UTF-8 under the default code page; Western text is never valid UTF-8.
  if (is_ascii(bytes) || encoding == "CP1252") return from_legacy(bytes);
  return converted(std::string(bytes), encoding).value_or(from_legacy(bytes));
}

/// Takes a prefix and four hexadecimal digits off the text, and returns those as two bytes.
std::optional<std::string> take_escape(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix) || text.size() < prefix.size() + 4) return {};
  const char* digits = text.data() + prefix.size();
  unsigned code = 0;
  if (std::from_chars(digits, digits + 4, code, 16).ptr != digits + 4) return {};
  text.remove_prefix(prefix.size() + 4);
  return std::string{static_cast<char>(code >> 8), static_cast<char>(code & 0xFF)};
}

std::optional<std::string> take_escaped(std::string_view& text) {
  constexpr std::string_view unknown = "\xEF\xBF\xBD";
  std::string units;  // all in a row, since a character may take two
  while (const auto unit = take_escape(text, "\\U+")) units += *unit;
  if (!units.empty()) return converted(units, "UTF-16BE").value_or(std::string(unknown));
  constexpr std::array pages{"CP932", "CP950", "CP949", "CP1361", "CP936"};
  for (std::size_t i = 0; i < pages.size(); ++i) {
    if (const auto bytes = take_escape(text, "\\M+" + std::to_string(i + 1))) {
      return converted(*bytes, pages[i]).value_or(std::string(unknown));
    }
  }
  return {};
}

char32_t small_letter(char32_t c) {
  const auto in = [&](char32_t first, char32_t last) { return c >= first && c <= last; };
  if ((in(0xC0, 0xDE) && c != 0xD7) || in(0x391, 0x3AB) || in(0x410, 0x42F)) return c + 0x20;
  if (in(0x400, 0x40F)) return c + 0x50;
  if (in(0x100, 0x12F) || in(0x132, 0x137) || in(0x14A, 0x177) || in(0x218, 0x21B) ||
      in(0x48A, 0x4BF)) {
    return c | 1;
  }
  if (in(0x139, 0x148) || in(0x179, 0x17E)) return c + c % 2;
  constexpr std::u32string_view capitals = U"ŸΆΈΉΊΌΎΏς", small = U"ÿάέήίόύώσ";
  const std::size_t at = capitals.find(c);
  return at == capitals.npos ? c : small[at];
}

}  // namespace

std::string decode_dxf_name(std::string_view bytes, std::string_view code_page) {
  // Escapes come second, as the last byte of a Japanese character may be a backslash.
  const std::string plain = plain_name(bytes, code_page);
  std::string name;
  for (std::string_view rest = plain; !rest.empty();) {
    if (const auto letters = rest[0] == '\\' ? take_escaped(rest) : std::nullopt) {
      name += *letters;
    } else {
      name += rest[0];
      rest.remove_prefix(1);
    }
  }
  for (char& c : name) {
    if (static_cast<unsigned char>(c) < ' ') c = ' ';
  }
  return name;
}

std::string folded_case(std::string_view name) {
  std::string folded = lower_case(name);
  // All these letters take two bytes in UTF-8.
  for (std::size_t i = 0; i + 1 < folded.size(); ++i) {
    if ((folded[i] & 0xE0) != 0xC0) continue;
    const char32_t letter = small_letter((folded[i] & 0x1F) << 6 | (folded[i + 1] & 0x3F));
    folded[i] = static_cast<char>(0xC0 | letter >> 6);
    folded[++i] = static_cast<char>(0x80 | (letter & 0x3F));
  }
  return folded;
}

}  // namespace splinefem::detail
