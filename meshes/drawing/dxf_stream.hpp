#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <splinefem/meshes/point.hpp>

namespace splinefem::detail {

/// A group code and its value.
struct DxfTag {
  int code = 0;
  std::string_view text{};         ///< in the file's encoding
  std::optional<double> binary{};  ///< a number of a binary file
  std::size_t position = 0;        ///< the value's line, or in a binary file its byte
};

/// Names places in a file, for messages.
struct DxfSource {
  std::string file;
  bool is_binary = false;

  std::string place(std::size_t position) const;
};

/// An entity, a table entry or the start of a section: the tags from one of code 0 to the next.
/// What gives a number throws InputError, with its place, if the value is none.
struct DxfRecord {
  const DxfSource* source = nullptr;
  std::string type{};  ///< in capitals
  std::size_t position = 0;
  std::vector<DxfTag> tags{};

  const DxfTag* find(int code) const;
  std::string_view text(int code, std::string_view otherwise = {}) const;
  double value(const DxfTag& tag) const;
  double number(int code, double otherwise = 0) const;
  int integer(int code, int otherwise = 0) const;
  std::vector<double> numbers(int code) const;
  /// From the code of x; those of y and z are 10 and 20 more.
  Point point(int code, const Point& otherwise = {}) const;
  std::vector<Point> points(int code) const;
};

/// The records of a text or binary DXF file, without comments and applications' own data.
class DxfStream {
 public:
  /// The bytes must outlive the stream, and the stream its records.
  DxfStream(std::string_view bytes, const std::string& file);
  DxfStream(const DxfStream&) = delete;
  DxfStream& operator=(const DxfStream&) = delete;

  const DxfSource& source() const { return source_; }
  /// Whether the file's own form settles its encoding, whatever its header says.
  bool is_unicode() const { return is_unicode_; }
  /// Of the last tag that was read.
  std::string place() const { return source_.place(position_); }

  /// That of the record that `next` will give; empty at the end of the file.
  std::string next_type() const;
  DxfRecord next();

 private:
  std::optional<DxfTag> next_tag();
  std::optional<DxfTag> next_text_tag();
  std::optional<DxfTag> next_binary_tag();
  std::string_view next_line();
  std::string_view next_bytes(std::size_t count);

  DxfSource source_;
  std::string decoded_;
  std::string_view rest_;
  std::size_t position_ = 0;
  bool is_unicode_ = false;
  bool has_short_codes_ = false;
  bool is_in_prose_ = false;
  std::optional<DxfTag> ahead_;
};

}  // namespace splinefem::detail
