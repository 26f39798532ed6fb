#include "output/files/csv.hpp"
#include "output/files/hdf5.hpp"
#include "output/pages/markup.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

TEST_CASE("passed-through text cannot become a formula, and numbers stay numbers") {
  const Frame frame{
      text_column("=name", {"=1+1", "@x", "-2+3", " +cmd", "-2.5", "a,\"b\"", "a;=1"})};
  CHECK(csv_table(frame) ==
        "'=name\n'=1+1\n'@x\n'-2+3\n' +cmd\n-2.5\n\"a,\"\"b\"\"\"\n\"a;'=1\"\n");
}

TEST_CASE("a user's text is escaped in HTML") {
  const std::string html = to_html({Title{"<script>"}, TextTable{{{"a"}, {"<img src=x>"}}},
                                    Picture{"<svg a=\"b\"/>", "\"><b>"}});
  for (const char* markup : {"<script", "<img src=x", "<b>", "<svg"})
    CHECK_THAT(html, !mentions(markup));
}

TEST_CASE("an unfinished file leaves the old one whole, and nothing else") {
  const Folder folder;
  const std::string path = folder.write("map.h5", "old");
  OutputFile({path, true}).write("half");
  GridWriter({path, true}, "map", {{{"x", {0, 1}, 4}}}, "{}")
      .write(0, {{.name = "y", .numbers = {1, 2}}});
  CHECK(read_file(path) == "old");
  CHECK(folder.file_count() == 1);
}

TEST_CASE("a link is followed, even to a file that is not there yet") {
  namespace fs = std::filesystem;
  const Folder folder;
  fs::create_symlink("second", folder / "first");
  fs::create_symlink("file.csv", folder / "second");
  write_file({folder / "first"}, "new");
  CHECK(read_file(folder / "file.csv") == "new");
  CHECK((fs::is_symlink(folder / "first") && fs::is_symlink(folder / "second")));
  CHECK_THAT(refusal([&] { write_file({folder / "first"}, ""); }), mentions("--force"));
  fs::create_symlink("loop", folder / "loop");
  fs::create_symlink("missing/file.csv", folder / "astray");
  CHECK_THAT(refusal([&] { write_file({folder / "loop", true}, ""); }), mentions("loop of links"));
  CHECK_THAT(refusal([&] { write_file({folder / "astray", true}, ""); }), mentions("not exist"));
}

TEST_CASE("a grid written in uneven runs reads back in place") {
  const Folder folder;
  GridWriter writer({folder / "grid.h5"}, "map",
                    {{{"a", {0, 1}, 5}}, {{"b", {0, 1}, 7}}, {{"c", {0, 1}, 3}}}, "{}");
  Frame all{{"index"}};
  for (int i = 0; i < 105; ++i) all[0].numbers.push_back(i);
  for (std::size_t first = 0; first < 105; first += 26)
    writer.write(first, slice_rows(all, first, 26));
  writer.commit();
  const ResultFile stored = read_result(folder / "grid.h5");
  CHECK(stored.held_axes == std::vector<std::string>{"c"});
  for (std::size_t i = 0; i < 35; ++i)
    CHECK(numbers_of(stored.slice.values, "index")[i] == static_cast<double>(3 * i));
  CHECK_THAT(refusal([&] {
               read_result(folder.write("cut.h5", read_file(folder / "grid.h5").substr(0, 2000)));
             }),
             mentions("not a whole"));
}

}  // namespace
}  // namespace dptrain::test
