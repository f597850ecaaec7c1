#include <splinefem/meshes/drawing/dxf_stream.hpp>

#include <algorithm>
#include <cassert>
#include <charconv>
#include <cstdint>

#include <fmt/format.h>

#include <splinefem/meshes/at_place.hpp>
#include <splinefem/meshes/drawing/drawing.hpp>
#include <splinefem/meshes/formats/binary.hpp>
#include <splinefem/meshes/formats/foreign_files.hpp>
#include <splinefem/meshes/formats/text_file.hpp>
#include <splinefem/meshes/vectors.hpp>

namespace splinefem::detail {
namespace {

constexpr std::string_view binary_sentinel{"AutoCAD Binary DXF\r\n\x1A\0", 22};
constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr int comment_code = 999;
constexpr int embedded_object_code = 101;
constexpr int application_group_code = 102;
constexpr int first_extended_code = 1000;

bool is_dwg(std::string_view bytes) {
  return (bytes.starts_with("AC10") || bytes.starts_with("AC1.") || bytes.starts_with("AC2.")) &&
         bytes.substr(0, 16).find('\0') != bytes.npos;
}

/// UTF-16 or UTF-32, in which the first ASCII character has a zero byte.
bool is_wide(std::string_view bytes) { return bytes.substr(0, 4).find('\0') != bytes.npos; }

std::optional<int> group_code(std::string_view word) {
  int code = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), code);
  if (error != std::errc{} || end != word.data() + word.size()) return {};
  return code;
}

enum class Stored { text, chunk, byte, int16, int32, int64, real };

Stored stored_as(int code) {
  const auto in = [&](int first, int last) { return code >= first && code <= last; };
  if (in(10, 59) || in(110, 149) || in(210, 239) || in(460, 469) || in(1010, 1059)) {
    return Stored::real;
  }
  if (in(60, 79) || in(170, 179) || in(270, 289) || in(370, 389) || in(400, 409) ||
      in(1060, 1070)) {
    return Stored::int16;
  }
  if (in(90, 99) || in(420, 429) || in(440, 459) || code == 1071) return Stored::int32;
  if (in(160, 169)) return Stored::int64;
  if (in(290, 299)) return Stored::byte;
  return in(310, 319) || code == 1004 ? Stored::chunk : Stored::text;
}

template <class Number>
Number little_endian(std::string_view bytes) {
  return load_number<Number>(bytes, std::endian::little);
}

}  // namespace

bool is_dxf(std::string_view bytes) {
  if (bytes.starts_with(binary_sentinel.substr(0, 18)) || is_dwg(bytes)) return true;
  // Its ASCII characters alone tell, and they read alike in every encoding.
  std::string start(bytes.substr(0, 1 << 16));
  std::erase_if(start, [](unsigned char c) { return c == 0 || c >= 0x80; });
  std::ranges::replace(start, '\r', '\n');
  std::string_view rest = trimmed(start);
  const std::optional<int> code = group_code(trimmed(take_line(rest)));
  if (code == comment_code) return true;
  return code == 0 && lower_case(take_word(rest)) == "section";
}

std::string DxfSource::place(std::size_t position) const {
  return is_binary ? fmt::format("{}: byte {}", file, position)
                   : fmt::format("{}:{}", file, position);
}

const DxfTag* DxfRecord::find(int code) const {
  const auto found = std::ranges::find(tags, code, &DxfTag::code);
  return found == tags.end() ? nullptr : &*found;
}

std::string_view DxfRecord::text(int code, std::string_view otherwise) const {
  const DxfTag* tag = find(code);
  return tag && !tag->text.empty() ? tag->text : otherwise;
}

double DxfRecord::value(const DxfTag& tag) const {
  std::optional<double> number = tag.binary ? tag.binary : parse_number(tag.text);
  if (!number) {
    // Some programs write the decimal comma of their locale, and none separates thousands.
    std::string pointed(tag.text);
    std::ranges::replace(pointed, ',', '.');
    number = parse_number(pointed);
  }
  if (number && is_in_range({*number})) return *number;
  throw InputError(fmt::format("{}: group {} of {} must be a number{}, not {}",
                               source->place(tag.position), tag.code, excerpt(type),
                               number ? " of at most 1e50" : "",
                               number ? fmt::format("{:g}", *number) : excerpt(tag.text)));
}

double DxfRecord::number(int code, double otherwise) const {
  const DxfTag* tag = find(code);
  return tag ? value(*tag) : otherwise;
}

int DxfRecord::integer(int code, int otherwise) const {
  return static_cast<int>(std::clamp(number(code, otherwise), -2e9, 2e9));
}

std::vector<double> DxfRecord::numbers(int code) const {
  std::vector<double> all;
  for (const DxfTag& tag : tags) {
    if (tag.code == code) all.push_back(value(tag));
  }
  return all;
}

Point DxfRecord::point(int code, const Point& otherwise) const {
  return {number(code, otherwise[0]), number(code + 10, otherwise[1]),
          number(code + 20, otherwise[2])};
}

std::vector<Point> DxfRecord::points(int code) const {
  std::vector<Point> all;
  for (const DxfTag& tag : tags) {
    if (tag.code == code) all.push_back({value(tag)});
    if (tag.code == code + 10 && !all.empty()) all.back()[1] = value(tag);
    if (tag.code == code + 20 && !all.empty()) all.back()[2] = value(tag);
  }
  return all;
}

DxfStream::DxfStream(std::string_view bytes, const std::string& file)
    : source_{file, bytes.starts_with(binary_sentinel)}, rest_(bytes) {
  if (is_dwg(bytes)) {
    throw InputError(file +
                     ": the file is a DWG drawing, which is not read; save or export it as DXF");
  }
  if (source_.is_binary) {
    next_bytes(binary_sentinel.size());
    // The first code is 0. Up to R12 it takes one byte, and "SECTION" follows at once.
    has_short_codes_ = rest_.size() > 1 && rest_[1] != '\0';
  } else if (const auto cause = foreign_format(bytes)) {
    throw InputError(file + ": " + *cause);
  } else if (bytes.starts_with(binary_sentinel.substr(0, 18))) {
    throw InputError(file + ": the binary DXF file is damaged, as by a transfer in text mode");
  } else if (is_wide(bytes)) {
    decoded_ = at_place(file, [&] { return decode_text(bytes); });
    rest_ = decoded_;
    is_unicode_ = true;
  }
  for (; rest_.starts_with(utf8_mark); is_unicode_ = true) rest_.remove_prefix(utf8_mark.size());
  ahead_ = next_tag();
  if (!ahead_) throw InputError(file + ": the file is empty");
  if (next_type() != "SECTION") {
    throw InputError(place() + ": the file is not DXF, which starts with 0 and SECTION");
  }
}

std::string DxfStream::next_type() const {
  if (!ahead_ || ahead_->code != 0) return {};
  std::string type(ahead_->text.empty() ? "?" : ahead_->text);
  for (char& c : type) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return type;
}

DxfRecord DxfStream::next() {
  assert(ahead_);
  DxfRecord record{&source_, next_type(), ahead_->position};
  bool is_in_group = false;
  bool is_embedded = false;
  while ((ahead_ = next_tag()) && ahead_->code != 0) {
    const DxfTag& tag = *ahead_;
    is_embedded = is_embedded || tag.code == embedded_object_code;
    if (tag.code == application_group_code) {
      is_in_group = tag.text.starts_with('{');
    } else if (!is_in_group && !is_embedded && tag.code < first_extended_code) {
      record.tags.push_back(tag);
    }
  }
  return record;
}

std::optional<DxfTag> DxfStream::next_tag() {
  while (true) {
    const std::optional<DxfTag> tag = source_.is_binary ? next_binary_tag() : next_text_tag();
    if (!tag || tag->code != comment_code) return tag;
  }
}

std::string_view DxfStream::next_line() {
  const auto end = std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line(rest_.begin(), end);
  rest_.remove_prefix(line.size());
  // The longest ending is that of a file converted to Windows twice.
  const std::size_t ending = rest_.starts_with("\r\r\n") ? 3 : rest_.starts_with("\r\n") ? 2 : 1;
  rest_.remove_prefix(std::min(ending, rest_.size()));
  ++position_;
  const std::string_view content = trimmed(line);
  return content.substr(0, content.find('\x1A'));  // the end-of-file mark of DOS
}

std::optional<DxfTag> DxfStream::next_text_tag() {
  while (!rest_.empty()) {
    const std::string_view line = next_line();
    if (const std::optional<int> code = group_code(line)) {
      if (rest_.empty()) break;
      is_in_prose_ = code == 1 || code == 3;
      const std::string_view text = next_line();
      return DxfTag{*code, text, {}, position_};
    }
    // Some programs let the line breaks of a note into the file.
    if (!line.empty() && !is_in_prose_) {
      throw InputError(
          fmt::format("{}: expected a DXF group code, not {}", place(), excerpt(line)));
    }
  }
  return {};
}

std::string_view DxfStream::next_bytes(std::size_t count) {
  if (count > rest_.size()) throw InputError(place() + ": the file is cut off inside a value");
  const std::string_view bytes = rest_.substr(0, count);
  rest_.remove_prefix(count);
  position_ += count;
  return bytes;
}

std::optional<DxfTag> DxfStream::next_binary_tag() {
  if (rest_.empty()) return {};
  constexpr int long_code_follows = 255;
  int code = has_short_codes_ ? little_endian<std::uint8_t>(next_bytes(1)) : long_code_follows;
  if (code == long_code_follows) code = little_endian<std::uint16_t>(next_bytes(2));
  DxfTag tag{code, {}, {}, position_};
  switch (stored_as(code)) {
    case Stored::text:
      tag.text = trimmed(next_bytes(rest_.find('\0')));
      next_bytes(1);
      break;
    case Stored::chunk:
      next_bytes(little_endian<std::uint8_t>(next_bytes(1)));
      break;
    case Stored::byte:
      tag.binary = little_endian<std::uint8_t>(next_bytes(1));
      break;
    case Stored::int16:
      tag.binary = little_endian<std::int16_t>(next_bytes(2));
      break;
    case Stored::int32:
      tag.binary = little_endian<std::int32_t>(next_bytes(4));
      break;
    case Stored::int64:
      tag.binary = static_cast<double>(little_endian<std::int64_t>(next_bytes(8)));
      break;
    case Stored::real:
      tag.binary = little_endian<double>(next_bytes(8));
      break;
  }
  return tag;
}

}  // namespace splinefem::detail
