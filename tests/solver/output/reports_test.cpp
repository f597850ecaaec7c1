#include <sys/resource.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <csignal>
#include <map>

#include <splinefem/basis/errors.hpp>
#include <splinefem/solver/output/staged_folder.hpp>
#include <splinefem/solver/output/text.hpp>
#include <splinefem/solver/study/study.hpp>

#include "scratch_folder.hpp"

using namespace splinefem;
using namespace splinefem::detail;
namespace fs = std::filesystem;

namespace {

using Files = std::map<std::string, std::string>;

/// All but the lists of files.
Files contents(const fs::path& folder) {
  Files files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name == ".splinefem-run" || name == ".splinefem-study") continue;
    files[name] = "a folder";
    if (!entry.is_directory()) std::getline(std::ifstream(entry.path()), files[name]);
  }
  return files;
}

void publish(const fs::path& folder, const Files& files, const std::string& command = "run") {
  StagedFolder staged(folder, command);
  for (const auto& [name, text] : files) staged.write(name, text);
  staged.commit();
}

volatile std::sig_atomic_t interrupts = 0;

}  // namespace

TEST_CASE("Richardson's limit is exact for one power of the mesh size") {
  const double order = GENERATE(0.5, 4.0 / 3, 2.0, 4.0);
  const double factor = GENERATE(-0.3, 2.0);
  const auto value = [&](double h) { return 7 + factor * std::pow(h, order); };
  const Limit limit = extrapolate(value(0.5), value(0.25), value(0.125), 1e-12, 6).value();
  CHECK(limit.value == Approx(7).epsilon(1e-13));
  CHECK(limit.order.value() == Approx(order).epsilon(1e-10));
  CHECK(limit.error == Approx(std::abs(value(0.125) - 7)).epsilon(1e-9));
}

TEST_CASE("values that do not converge have no limit") {
  CHECK_FALSE(extrapolate(std::log(8), std::log(16), std::log(32), 1e-12, 4));
  CHECK_FALSE(extrapolate(8, 16, 32, 1e-12, 4));
  CHECK_FALSE(extrapolate(1, -1, 1, 1e-12, 4));
  CHECK_FALSE(extrapolate(1, 1, 2, 1e-12, 4));
  CHECK_FALSE(extrapolate(1, NAN, 2, 1e-12, 4));
}

TEST_CASE("rounding, swings and lucky steps are not extrapolated") {
  const Limit rounding = extrapolate(1e-17, 2e-17, 2.9e-17, 1e-12, 4).value();
  CHECK(rounding.value == 2.9e-17);
  CHECK_FALSE(rounding.order);

  const Limit swinging = extrapolate(1.1, 0.99, 1.001, 1e-12, 4).value();
  CHECK(swinging.value == 1.001);
  CHECK(swinging.error >= 0.001);
  CHECK_FALSE(swinging.order);

  CHECK(extrapolate(0, 1, 1 + 3e-6, 1e-12, 2).value().error == Approx(1e-6));
}

TEST_CASE("names stay text in CSV and markup") {
  CHECK(csv_text("centre") == "centre");
  CHECK(csv_text("a,\"b\"") == "\"a,\"\"b\"\"\"");
  for (const std::string formula : {"=1+1", "+1", "-1", "@SUM(A1)"}) {
    CHECK(csv_text(formula) == "'" + formula);
  }
  CHECK(markup_text("<b a=\"1\">&") == "&lt;b a=&quot;1&quot;&gt;&amp;");
  CHECK(aligned({{"né", "x"}, {"abc", "y"}}) == "\n  né   x\n  abc  y\n");
}

TEST_CASE("a results folder loses stale files and no others") {
  const ScratchFolder folder;
  publish(folder.path(), {{"a", "1"}, {"stale", "1"}, {"edited", "1"}});
  publish(folder.path(), {{"table", "1"}}, "study");
  folder.write("notes", "mine");
  folder.write("edited", "now mine");
  publish(folder.path(), {{"a", "2"}});
  CHECK(contents(folder.path()) ==
        Files{{"a", "2"}, {"table", "1"}, {"notes", "mine"}, {"edited", "now mine"}});
}

TEST_CASE("a list of files cannot reach outside its folder") {
  const ScratchFolder folder;
  publish(folder.path() / "out", {{"a", "1"}});
  folder.write("outside", "1");
  folder.write("out/.splinefem-run", "1 ../outside\n1 " + (folder.path() / "outside").string());
  publish(folder.path() / "out", {{"a", "2"}});
  CHECK(fs::exists(folder.path() / "outside"));
}

TEST_CASE("a failure leaves the earlier results as they were") {
  const ScratchFolder folder;
  Files earlier{{"a", "1"}, {"b", "1"}};
  publish(folder.path(), earlier);

  SECTION("no room") {
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{100, before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
    CHECK_THROWS_AS(publish(folder.path(), {{"a", "2"}, {"b", std::string(200, '2')}}), RunError);
    setrlimit(RLIMIT_FSIZE, &before);
  }
  SECTION("a folder in the way") {
    fs::create_directory(folder.path() / "c");
    earlier["c"] = "a folder";
    CHECK_THROWS_AS(publish(folder.path(), {{"a", "2"}, {"c", "2"}}), RunError);
  }
  SECTION("an interrupt, which arrives once the folder is tidy") {
    const auto before = std::signal(SIGINT, [](int) { interrupts = interrupts + 1; });
    {
      StagedFolder staged(folder.path(), "run");
      staged.write("a", "2");
      std::raise(SIGINT);
      CHECK_THROWS_AS(staged.commit(), RunError);
      CHECK(interrupts == 0);
    }
    CHECK(interrupts == 1);
    std::signal(SIGINT, before);
  }
  CHECK(contents(folder.path()) == earlier);
}

TEST_CASE("trying a folder leaves nothing behind") {
  const ScratchFolder folder;
  require_writable(folder.path() / "new/deep/");
  CHECK(fs::is_empty(folder.path()));
  folder.write("file", "1");
  CHECK_THROWS_AS(require_writable(folder.path() / "file"), RunError);
  CHECK_THROWS_AS(require_writable(folder.path() / "file/below"), RunError);
  CHECK_THROWS_AS(write_new_file(folder.path() / "file", "2"), InputError);
  CHECK(contents(folder.path()) == Files{{"file", "1"}});
}
