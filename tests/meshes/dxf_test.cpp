#include <numbers>

#include <catch2/catch.hpp>

#include "dxf_helpers.hpp"

using namespace splinefem;
using namespace splinefem::detail;
using namespace splinefem::testing;
using namespace std::string_literals;
using Catch::Contains;
using std::numbers::pi;

namespace {

const std::string unit_circle = " 0 CIRCLE 10 0 20 0 40 1 ";

PlaneCurve only_stroke(const Drawing& drawing) {
  REQUIRE(drawing.warnings.empty());
  REQUIRE(drawing.layers[0].strokes.size() == 1);
  return drawing.layers[0].strokes[0];
}

PlaneCurve stroke_of(const std::string& entity) { return only_stroke(drawing_of(entity)); }

std::string dxf_refusal(const std::string& bytes) {
  return refusal([&] { parse_dxf(bytes, "file"); });
}

std::string with_line_ends(const std::string& text, const std::string& ending) {
  std::string result;
  for (const char c : text) result += c == '\n' ? ending : std::string(1, c);
  return result;
}

std::string block(const std::string& name, const std::string& words) {
  return " 0 BLOCK 2 " + name + " " + words + " 0 ENDBLK ";
}

/// Blocks B1 to B`depth`, of which each holds copies of the one before.
std::string nested_blocks(int depth, const std::string& array = "") {
  std::string blocks = block("B1", unit_circle);
  for (int i = 2; i <= depth; ++i) {
    blocks += block("B" + std::to_string(i), "0 INSERT 2 B" + std::to_string(i - 1) + array);
  }
  return dxf("0 INSERT 2 B" + std::to_string(depth), dxf_section("BLOCKS", blocks));
}

}  // namespace

TEST_CASE("DXF text is read however it was saved") {
  const std::string plain = dxf("0 CIRCLE 10 0 20 0 40 1.5");
  std::string wide = "\xFF\xFE";
  for (const char c : plain) wide += {c, '\0'};
  const std::string note = dxf("0 MTEXT 1 first 0 CIRCLE 10 0 20 0 40 1.5");
  for (const std::string& bytes :
       {plain, wide, "\xEF\xBB\xBF" + plain, with_line_ends(plain, "\r\n"),
        with_line_ends(plain, "\r"), with_line_ends(plain, "\r\r\n"),
        with_line_ends(plain, " \n\t"), "\n999\nby hand\n" + plain + "\x1A",
        replaced(plain, "1.5", "1,5"), replaced(plain, "0\nEOF\n", ""),
        replaced(plain, "40\n", "999\n40\n8\n\n40\n"),
        replaced(plain, "40\n", "102\n{APP\n40\n7\n102\n}\n40\n"),
        replaced(note, "first", "first\nand second")}) {
    CAPTURE(bytes);
    CHECK(is_dxf(bytes));
    CHECK(only_stroke(parse_dxf(bytes, "file", 2)).length() == Approx(6 * pi).epsilon(1e-12));
  }
  for (const char* name : {"l_shape.txt", "half_ring.xml", "two_bays_binary.msh"}) {
    CHECK_FALSE(is_dxf(sample(name)));
  }
}

TEST_CASE("A faulty DXF file is refused with its place") {
  const std::string plain = dxf(unit_circle);
  CHECK_THAT(dxf_refusal(replaced(plain, "40\n1", "40\nnan")), Contains("file:12: group 40"));
  CHECK_THAT(dxf_refusal(replaced(plain, "40\n1", "40\n1e99")), Contains("at most 1e50"));
  CHECK_THAT(dxf_refusal(replaced(plain, "40\n", "forty\n")), Contains("file:11: expected"));
  CHECK_THAT(dxf_refusal(plain.substr(0, plain.find("40"))), Contains("cut off"));
  CHECK_THAT(dxf_refusal(replaced(plain, "ENTITIES", "OBJECTS")), Contains("without an ENTITIES"));
  CHECK_THAT(dxf_refusal(""), Contains("empty"));
  CHECK_THAT(dxf_refusal("AutoCAD Binary DXF\r\n\x1A\0\0SECTION\0\x0A\1\2"s),
             Contains("byte 32") && Contains("cut off"));
  const std::string dwg = "AC1032\0\0\0\0\0\x21\3"s;
  CHECK(is_dxf(dwg));
  CHECK_THAT(dxf_refusal(dwg), Contains("DWG") && Contains("export it as DXF"));
}

TEST_CASE("Layer names are decoded, and found whatever their case") {
  const auto name_of = [](const std::string& bytes, const std::string& header) {
    return drawing_of(unit_circle + "8 " + bytes, dxf_section("HEADER", header)).layers.back().name;
  };
  CHECK(name_of("T\xFCr", "") == "Tür");
  CHECK(name_of("Tür", "9 $DWGCODEPAGE 3 ANSI_1252") == "Tür");
  CHECK(name_of("T\x81r", "9 $DWGCODEPAGE 3 dos850") == "Tür");
  CHECK(name_of("\xEE\xF1\xFC", "9 $DWGCODEPAGE 3 ANSI_1251") == "ось");
  CHECK(name_of("ось", "9 $ACADVER 1 AC1021 9 $DWGCODEPAGE 3 ANSI_1251") == "ось");
  CHECK(name_of("T\\U+00FCr\\U+D83D\\U+DE00", "") == "Tür😀");
  CHECK(name_of("\\M+18A4F", "") == "外");

  const Drawing drawing = drawing_of(unit_circle + "8 TÜR-Ось" + unit_circle + "8 tür-ось");
  CHECK(layer_named(drawing, "Tür-ОСЬ").strokes.size() == 2);
  CHECK_THAT(refusal([&] { layer_named(drawing, "door"); }),
             Contains("no layer \"door\"") && Contains("TÜR-Ось"));
}

TEST_CASE("Arcs and ellipses close when they should") {
  CHECK(stroke_of("0 ARC 40 2 50 30 51 390").is_closed());
  CHECK(stroke_of("0 ARC 40 2 50 270 51 0").length() == Approx(pi).epsilon(1e-12));
  CHECK(drawing_of("0 ARC 40 2 50 30 51 30 0 CIRCLE 40 0 0 LINE").layers[0].strokes.empty());
  for (const std::string end : {"6.28318", "6.2832", "0"}) {
    CHECK(enclosed_area(stroke_of("0 ELLIPSE 11 3 21 4 40 0.4 41 0 42 " + end)) ==
          Approx(10 * pi).epsilon(1e-12));
  }
}

TEST_CASE("A spline-fit polyline is its fitted vertices, without its frame") {
  CHECK(stroke_of("0 POLYLINE 70 4 0 VERTEX 10 9 20 9 70 16 0 VERTEX 70 8 "
                  "0 VERTEX 10 3 20 4 70 8 0 SEQEND")
            .length() == Approx(5));
}

TEST_CASE("Splines are read from whatever describes them") {
  const std::string square = "10 -1 20 -1 10 1 20 -1 10 1 20 1 10 -1 20 1 ";
  SECTION("periodic") {
    // A diamond of area 2, and four parabolic segments of two thirds of a half each.
    for (const char* knots : {"", "40 0 40 1 40 2 40 3 40 4"}) {
      const PlaneCurve loop = stroke_of("0 SPLINE 70 3 71 2 " + square + knots);
      CHECK(loop.is_closed());
      CHECK(enclosed_area(loop) == Approx(10.0 / 3).epsilon(1e-12));
    }
  }
  SECTION("a false closed flag") {
    const PlaneCurve arc =
        stroke_of("0 SPLINE 70 1 71 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 " + square);
    CHECK_FALSE(arc.is_closed());
    CHECK(arc.bounds().upper[0] == Approx(0.5));
  }
  SECTION("a kink of full multiplicity") {
    const PlaneCurve corner = stroke_of(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 40 2 40 2 40 2 "
        "10 0 20 0 10 0 20 0 10 2 20 0 10 2 20 0 10 2 20 1 10 2 20 3");
    CHECK(corner.length() == Approx(5).epsilon(1e-12));
    CHECK(corner.arcs()[0].degree() == 1);
  }
  SECTION("fit points") {
    // The natural cubic through 0, 1, 0 is (3 t - t^3) / 2 on its first half.
    const PlaneCurve hill = stroke_of("0 SPLINE 11 0 21 0 11 1 21 1 11 1 21 1 11 2 21 0");
    CHECK(distance(hill.arcs()[0](0.5), {0.5, 0.6875}) < 1e-12);
    // With a slope at its start and none of y'' at its end, y is t - 3 t^2 / 2 + t^3 / 2.
    const PlaneCurve hook = stroke_of("0 SPLINE 11 0 21 0 11 1 21 0 12 0 22 1");
    CHECK(hook.arcs()[0](0.5)[1] == Approx(0.1875));
    const PlaneCurve ring = stroke_of("0 SPLINE 70 1 11 1 21 0 11 0 21 1 11 -1 21 0 11 0 21 -1");
    CHECK(ring.is_closed());
    CHECK(distance(ring.arcs()[0](0.5), {0.6875, 0.6875}) < 1e-12);
  }
}

TEST_CASE("What cannot be read is named, and annotation is not") {
  const Drawing drawing = drawing_of(
      "0 REGION 8 A 0 REGION 8 A 0 LINE 8 B 11 1 31 1 0 SPLINE 8 C 71 1 40 0 10 0 10 1 "
      "0 INSERT 8 D 2 SITE 0 INSERT 8 E 2 LOST 0 CIRCLE 8 F 40 1 210 1 230 0 "
      "0 TEXT 0 HATCH 0 DIMENSION 0 MULTILEADER 0 3DFACE 67 1",
      dxf_section("BLOCKS", block("SITE", "70 4")));
  REQUIRE(drawing.warnings.size() == 6);
  CHECK_THAT(drawing.warnings[0],
             Contains("file:20: \"REGION\" on layer \"A\"") && Contains("1 more"));
  CHECK_THAT(drawing.warnings[1], Contains("not parallel to the xy plane"));
  CHECK_THAT(drawing.warnings[2], Contains("1 knots"));
  CHECK_THAT(drawing.warnings[3], Contains("external reference"));
  CHECK_THAT(drawing.warnings[4], Contains("\"LOST\" is not defined"));
  CHECK_THAT(drawing.warnings[5], Contains("not parallel to the xy plane"));
  CHECK_THAT(refusal([&] { chains_of(drawing, {"a"}, {}); }),
             Contains("empty") && Contains("REGION"));
  CHECK_THAT(refusal([&] { chains_of(drawing_of(unit_circle + "67 1"), {}, {}); }),
             Contains("empty") && Contains("paper space"));
}

TEST_CASE("A hatch with no loop round it is told, if its layer is named") {
  const std::string round =
      " 0 HATCH 8 VOID 10 9 20 9 91 1 92 1 93 1 72 2 10 0 20 0 40 1 75 0 10 9 20 9";
  const std::string square =
      " 0 HATCH 8 VOID 91 1 92 3 72 0 93 4 10 4 20 5 10 5 20 5 10 5 20 6 10 4 20 6";
  CHECK(chains_of(drawing_of(unit_circle + "8 VOID" + round), {"void"}, {}).warnings.empty());
  const Drawing drawing = drawing_of(unit_circle + "8 VOID" + round + square);
  CHECK(chains_of(drawing, {}, {}).warnings.empty());
  CHECK_THAT(chains_of(drawing, {"void"}, {}).warnings.at(0), Contains("hatch at (4, 5)"));
}

TEST_CASE("A frozen layer hides all of a block, and one that is off only its layer 0") {
  const Drawing drawing =
      drawing_of("0 INSERT 2 PAIR 8 OFF 0 INSERT 2 pair 8 FROZEN 10 5" + unit_circle + "8 OWN 60 1",
                 dxf_section("TABLES", "0 LAYER 2 OFF 62 -7 0 LAYER 2 FROZEN 70 1") +
                     dxf_section("BLOCKS", block("PAIR", unit_circle + "0 CIRCLE 8 OWN 40 2")));
  const Chains visible = chains_of(drawing, {}, {});
  REQUIRE(visible.loops.size() == 1);
  CHECK(visible.loops[0].name() == "OWN");
  CHECK(visible.loops[0].bounds().upper[0] == Approx(2));
  CHECK(chains_of(drawing, {"off", "frozen"}, {}).loops.size() == 2);
}

TEST_CASE("A scale of 0 in z flattens a block") {
  const std::string blocks = dxf_section("BLOCKS", block("RAMP", "0 LINE 11 3 21 4 31 12"));
  CHECK(only_stroke(drawing_of("0 INSERT 2 RAMP 43 0", blocks)).length() == Approx(5));
}

TEST_CASE("Blocks are refused beyond their limits before they are expanded") {
  CHECK(dxf_refusal(nested_blocks(max_block_depth)) == "accepted");
  CHECK_THAT(dxf_refusal(nested_blocks(max_block_depth + 1)), Contains("limit of 100"));
  CHECK_THAT(dxf_refusal(nested_blocks(40, " 70 2 44 3")), Contains("limit of 10000000 points"));
  const auto inserting = [](const std::string& words, const std::string& blocks) {
    return dxf_refusal(dxf("0 INSERT 2 A " + words, dxf_section("BLOCKS", blocks)));
  };
  CHECK_THAT(inserting("70 32767 71 32767 44 1 45 1", block("A", "")), Contains("limit"));
  CHECK_THAT(inserting("", block("A", "0 INSERT 2 B") + block("B", "0 INSERT 2 A")),
             Contains("\"A\" contains itself"));
  CHECK_THAT(inserting("41 1e40", block("A", "0 CIRCLE 40 1e40")), Contains("exceed 1e50"));
}

TEST_CASE("The bracket of the examples has the area of its dimensions") {
  const Drawing drawing =
      parse_dxf(read_bytes(SPLINEFEM_SOURCE_DIR "/examples/bracket.dxf"), "file");
  CHECK(drawing.units == "millimetres");
  const Chains chains = chains_of(drawing, {}, {});
  CHECK(chains.open.empty());
  const double fillets = (1 - pi / 4) * (20 * 20 - 5 * 10 * 10);
  const double holes = 40 * 12 + pi * 6 * 6 + 4 * pi * 4.5 * 4.5;
  CHECK(Outline::nested(chains.loops).area() ==
        Approx(160 * 40 + 50 * 60 + fillets - holes).epsilon(1e-12));
}
