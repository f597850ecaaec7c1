#include <algorithm>
#include <numbers>

#include <catch2/catch.hpp>

#include <splinefem/meshes/formats/readers.hpp>
#include <splinefem/meshes/shapes.hpp>
#include <splinefem/meshes/writers.hpp>

#include "helpers.hpp"

using namespace splinefem;
using namespace splinefem::testing;
using namespace std::string_literals;
using Catch::Contains;
using detail::decode_text;
using detail::parse_number;
using std::numbers::pi;

namespace {

MultiPatch parse(const std::string& bytes) {
  return std::get<MultiPatch>(detail::parse_domain(bytes, "file"));
}

std::string refusal_of(const std::string& bytes) {
  return refusal([&] { detail::parse_domain(bytes, "file"); });
}

std::string as_windows_utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii) bytes += c == '\n' ? "\r\0\n\0"s : std::string{c, '\0'};
  return bytes;
}

}  // namespace

TEST_CASE("text is decoded however it was saved") {
  const std::string clean = "a é€\nb\n";
  CHECK(decode_text(clean) == clean);
  CHECK(decode_text("\xEF\xBB\xBF" + clean) == clean);
  CHECK(decode_text("a \xE9\x80\r\nb\r\x1A") == clean);
  const std::string little = "a\0 \0\xE9\0\xAC\x20\n\0b\0\n\0"s;
  const std::string big = "\0a\0 \0\xE9\x20\xAC\0\n\0b\0\n"s;
  for (const std::string& bytes : {little, big, "\xFF\xFE" + little, "\xFE\xFF" + big}) {
    CHECK(decode_text(bytes) == clean);
  }
  CHECK(decode_text("\xFF\xFE\x35\xD8\xD1\xDE") == "\U0001D6D1");
  CHECK(decode_text("\xFF\xFE\0\0\xE9\0\0\0"s) == "é");
  CHECK(decode_text("\xED\xA0\xBF") == "í\u00A0¿");
  CHECK_THAT(refusal([] { decode_text("PK\3\4\0\0 and so on"s); }), Contains("binary"));
}

TEST_CASE("numbers are whole words, in C or Fortran spelling") {
  CHECK(parse_number("-1.5") == -1.5);
  CHECK(parse_number("+.5e3") == 500.0);
  CHECK(parse_number("2.5D-01") == 0.25);
  for (const char* word :
       {"", "+", "+-1", "1,5", "1 ", "1d", "1d1d1", "nan", "inf", "1e999", "0x1"}) {
    CHECK_FALSE(parse_number(word));
  }
  CHECK(detail::parse_integer("3.0") == 3);
  CHECK_FALSE(detail::parse_integer("3.5"));
  CHECK_FALSE(detail::parse_integer("1e300"));
}

TEST_CASE("a file that cannot be read is named") {
  CHECK_THAT(refusal([] { read_domain(sample_path("nowhere.txt")); }), Contains("nowhere.txt"));
  CHECK_THAT(refusal([] { read_domain(sample_path("")); }), Contains("folder"));
  CHECK_THAT(refusal([] { read_domain(sample_path("two_bays.geo")); }), Contains("gmsh -2"));
  CHECK_THAT(refusal([] { detail::read_text(sample_path("l_shape.txt"), 100); }),
             Contains("limit"));
  CHECK_THAT(refusal_of(" \n"), Contains("empty"));
}

TEST_CASE("GeoPDEs files give patches, subdomains and boundaries") {
  const std::string text = sample("l_shape.txt");
  const std::string version_07 = replaced(replaced(text, "2 2 3 2 2", "2 3 2 2"), "2.1", "0.7");
  for (const std::string& bytes : {text, version_07, as_windows_utf16(text),
                                   replaced(text, "0 0.25 0.75", "0\t2.5D-01\t+.75")}) {
    const MultiPatch domain = parse(bytes);
    CHECK(measure(domain) == Approx(3));
    CHECK(domain.interfaces().size() == 2);
    CHECK(listing(domain.boundary_groups()) == "notch#1:2 outside#2:6");
    CHECK(listing(domain.region_groups()) == "corner#1:1 wings#2:2");
  }
}

TEST_CASE("every GeoPDEs header is understood, with or without its version comment") {
  const std::string text = sample("quarter_ring_v06.txt");
  const std::string patch = text.substr(text.find("1 2\n"));
  for (const char* header : {"2\n", "2 1\n", "2 2\n", "2 1 0\n", "2 2 1\n", "2 1 0 0\nring\n",
                             "2 2 1 0\n", "2 2 1 0 0\nPATCH 1\n"}) {
    const MultiPatch domain = parse(header + patch);
    CHECK(measure(domain) == Approx(2 * pi).epsilon(1e-9));
    CHECK(listing(domain.boundary_groups()) == "#1:1 #2:1 #3:1 #4:1");
  }
  CHECK(measure(parse("2 2\n" + patch + replaced(patch, "1 3 1 3", "-1 -3 -1 -3"))) ==
        Approx(4 * pi));
}

TEST_CASE("a bad GeoPDEs file is refused with the line and the cause") {
  const std::string text = sample("l_shape.txt");
  const auto with = [&](const char* old, const char* other) {
    return refusal_of(replaced(text, old, other));
  };
  CHECK_THAT(refusal_of(text.substr(0, text.find("PATCH 3"))), Contains("truncated"));
  CHECK_THAT(refusal_of(text.substr(0, text.size() - 4)), Contains("truncated"));
  CHECK_THAT(with("4 2\n", "999999999 2\n"), Contains("file:24: the knots of patch 3"));
  CHECK_THAT(with("2 2 3 2 2", "2 2 999999999 2 2"), Contains("patch 4"));
  CHECK_THAT(with("2 2 3 2 2", "2 2 3 1 2"), Contains("file:3"));
  CHECK_THAT(with("2 2 3 2 2", "4 4 3 2 2"), Contains("file:4"));
  CHECK_THAT(with("0 0.5 1", "0 1.5 1"), Contains("file:24") && Contains("decrease"));
  CHECK_THAT(with("0.25", "0,25"), Contains("file:26") && Contains("\"0,25\" is not a number"));
  CHECK_THAT(with("1 1 1 1\n", "1 0 1 1\n"), Contains("weight 2 of patch 1"));
  CHECK_THAT(with("1 2 1 2", "1.1 2 1 2"),
             Contains("interface 1") && Contains("gap of 0.1 at (1, 1)"));
  CHECK_THAT(with("-1\n", "1\n"), Contains("interface 1") && Contains("wrong orientation"));
  CHECK_THAT(with("3 4\n", "3 5\n"), Contains("boundary 2 names side 5"));
  CHECK_THAT(with("outside\n6", "outside\n5"), Contains("count"));
  CHECK_THAT(refusal_of("1 2\n1\n2\n0 0 1 1\n0 1\n0 1\n1 1\n"), Contains("curve in space"));
}

TEST_CASE("G+Smo files give patches by their ids, and named boundaries") {
  const std::string text = sample("half_ring.xml");
  for (const std::string& bytes :
       {text, as_windows_utf16(text), "<!-- first -->\n" + text,
        replaced(text, "id_range", "id_index"), replaced(text, "2 2 0", "4/2 <!-- y --> 2D0 0")}) {
    const MultiPatch domain = parse(bytes);
    CHECK(measure(domain) == Approx(1.5 * pi).epsilon(1e-12));
    CHECK(domain.interfaces().size() == 1);
    CHECK(listing(domain.boundary_groups()) == "arcs#1:4 ends#2:2");
  }
}

TEST_CASE("a bad G+Smo file is refused with the line and the cause") {
  const std::string text = sample("half_ring.xml");
  const auto with = [&](const char* old, const char* other) {
    return refusal_of(replaced(text, old, other));
  };
  CHECK_THAT(refusal_of(text.substr(0, text.size() / 2)), Contains("truncated"));
  CHECK_THAT(refusal_of("<svg/>"), Contains("no <Geometry>"));
  CHECK_THAT(with("20 21<", "20 999999999<"), Contains("file:5") && Contains("id 22"));
  CHECK_THAT(with("TensorNurbs2", "THBSpline2"), Contains("file:10: patch 1") && Contains("THB"));
  CHECK_THAT(with("  0 2 0<", "<"), Contains("patch 1") && Contains("2 x 3 points"));
  CHECK_THAT(with("2 2 0", "2 2 1"), Contains("surface in space"));
  CHECK_THAT(with("AAAA", "AA*A"), Contains("patch 2") && Contains("base64"));
  CHECK_THAT(with("20 4 21 4", "20 4 21 3"), Contains("interface 1") && Contains("gap"));
  CHECK_THAT(with("4 0 1 1 0", "4 7 1 1 0"), Contains("one to one"));
  CHECK_THAT(with("4 0 1 1 0", "4 0 1 1"), Contains("records of 8"));
  CHECK_THAT(with("20 3 21 3", "20 3 1 3"), Contains("id 1"));
  CHECK_THAT(with("<coefs", "<transform/><coefs"), Contains("<transform> is not supported"));
}

TEST_CASE("written files read back as the same geometry") {
  const Patch line({bezier(2)}, {{0}, {0.1}, {1}}, {1, 3, 1});
  for (const MultiPatch& domain :
       {interval(2), MultiPatch({line}), box({1, 2, 3}), disk(0.1, {7, 8}), annulus(1, 2),
        parse(sample("l_shape.txt"))}) {
    for (const std::string& text : {to_geopdes(domain), to_gismo(domain)}) {
      const MultiPatch copy = parse(text);
      CHECK(copy.boundary() == domain.boundary());
      const Patch& last = domain.patches().back();
      CHECK(copy.patches().back().knots(0) == last.knots(0));
      CHECK(detail::distance(copy.patches().back()({0.3, 0.4, 0.6}), last({0.3, 0.4, 0.6})) <
            1e-14);
      for (const Group& group : domain.boundary_groups()) {
        const auto found = std::ranges::find(copy.boundary_groups(), group.name, &Group::name);
        if (!group.name.empty()) CHECK(found->members == group.members);
      }
    }
  }
  CHECK(to_geopdes(interval(2)) ==
        "# nurbs mesh v.2.1\n1 1 1 0 1\nPATCH 1\n1\n2\n0 0 1 1\n0 2\n1 1\n"
        "SUBDOMAIN 1\n1\nleft\n1\n1 1\nright\n1\n1 2\n");
}
