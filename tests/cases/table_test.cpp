#include "cases/tables/readings.hpp"
#include "support.hpp"

namespace dptrain::test {
namespace {

Block read_rows(const std::string& contents, const TableOptions& options = {}) {
  const Folder folder;
  return Readings(example("dpde"), folder.write("log.csv", contents), options).read_all();
}

void check_values(const Block& block) {
  CHECK(numbers_of(block.numbers, "dp1") == std::vector{1250.0, 3000.0});
  CHECK(numbers_of(block.numbers, "dp2") == std::vector{2500.0, 4000.0});
}

TEST_CASE("tables read the same as people save them") {
  std::string utf16 = "\xFF\xFE";
  for (const char c : std::string("dp1\tdp2\r\n1250\t2500\r\n3000\t4000\r\n")) utf16 += {c, '\0'};
  const std::string labview =
      "LabVIEW "
      "Measurement\t\nWriter_Version\t2\nDate\t2020/01/"
      "01\n***End_of_Header***\n\nChannels\t2\t\t\t\nX_Value\tdp1\tdp2\tComment\n0,0\t1250,0\t2,5E+"
      "3\n0,1\t3000,0\t4000,0\n";
  const std::vector<std::string> tables{
      "dp1,dp2\n1250,2500\n3000,4000",
      "\xEF\xBB\xBF\"DP2 (kPa)\",\"Dp1 [kPa]\"\r\n\r\n\"2.5\", 1.25\r\n,\r\n4,3\r\n",
      "dp1 [kPa];dp2 [kPa];T [\260C]\r1,25;2,5;20\r3;4;21\r",
      "sep=;\ndp1;dp2;\n[kPa];(mbar);\n1.25;25;\n3;40;\n",
      labview,
      "note,dp1,dp2\n\"two\nlines, \"\"quoted\"\"\",1250,2500\n\"never closed,3000,4000\n",
      utf16};
  for (const std::string& table : tables) {
    CAPTURE(table);
    check_values(read_rows(table));
  }
  const Block sheet =
      Readings(example("dpde"), source_path("tests/data/readings.xlsx"), {}).read_all();
  check_values(sheet);
  CHECK(sheet.cells.front().texts.front() == "a & b");
}

TEST_CASE("a user's own headers, units and arithmetic are mapped to sensors") {
  check_values(read_rows(
      "PDT-101 (up),p in,p out,ok\n12.5,3,0.5,y\n0,0,0,n\n30,5,1,y\n",
      TableOptions{{"dp1=PDT-101 (up) [mbar]", "dp2=`p in` - `p out` [kPa]"}, "ok == 'y'"}));
}

TEST_CASE("a dotted heading passes through, with a warning if it is nearly a parameter") {
  const Folder folder;
  const Readings readings(example("dpde"),
                          folder.write("log.csv", "No.,dp1,dp2,liquid.densty\n1,2,3,4\n"), {});
  CHECK(readings.names() == std::vector<std::string>{"dp1", "dp2"});
  REQUIRE(readings.warnings().size() == 1);
  CHECK_THAT(readings.warnings().front(), mentions("liquid.density"));
}

TEST_CASE("a bad row is marked, and the rest go on") {
  const Block block = read_rows("dp1,dp2\n1,2\nERR,2\n1\n1,2,3\n1.2.3,inf\n5,6\n");
  CHECK(block.lines == std::vector<std::size_t>{2, 3, 4, 5, 6, 7});
  for (std::size_t i = 0; i < 6; ++i)
    CHECK(std::isnan(block.numbers[0].numbers[i] + block.numbers[1].numbers[i]) ==
          (i > 0 && i < 5));
}

TEST_CASE("failed readings just under the header are rows") {
  for (const char* first : {"A,Bad,Bad\n", ",Bad,Bad\n"})
    CHECK(read_rows(std::string("n,dp1,dp2\n") + first + "2,3,4\n").lines.size() == 2);
}

TEST_CASE("an ambiguous table is refused, with the cause") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"dp1,dp2\n1,25,2,5\n", "decimal commas"},
      {"dp1\tdp2\n1,250\t2,500\n", "thousands"},
      {"dp1;dp2\n1.5;2,5\n", "--decimal"},
      {"dp1,DP1 [kPa]\n1,2\n", "two columns"},
      {"dp1 [kg/s],dp2\n1,2\n", "mass flow"},
      {"dp1 [Pa],dp2\nkPa,kPa\n1,2\n", "second unit"},
      {"dp1,dp2,inlet.pressure\n1,2,3\n", "unit missing"},
      {"dp1,dp2,inlet.presure\n1,2,3e5\n", "inlet.pressure"},
      {"", "empty"},
      {"dp1,dp2\n" + std::string(1'000'001, '1'), "log.csv:2: the line is longer than 1 MB"},
      {"PK\x03\x04junk", "workbook"}};
  for (const auto& fault : faults)
    CHECK_THAT(refusal([&] { read_rows(fault.first); }), mentions(fault.second));
  // A unit in the mapping insists, as one in the heading does.
  CHECK(
      numbers_of(read_rows("dp1,dp2,T\n1,2,95\n", {.columns = {"inlet.temperature=T [K]"}}).numbers,
                 "inlet.temperature")[0] == 95);
  CHECK(read_rows("dp1\tdp2\n1,250\t2,500\n", {.decimal_mark = ','}).numbers[0].numbers[0] == 1.25);
}

TEST_CASE("expressions follow the usual precedence") {
  const std::vector<std::string> cells{"3"};
  const auto value = [&](const char* text) {
    return Expression(text,
                      {"x"})({cells, [](const std::string& cell) { return parse_number(cell); }});
  };
  CHECK(value("1 + 2 * x^2 - 8 / 4 / 2") == 18);
  CHECK(value("-x^2 + abs(1 - x) + 2^3^2 + 1e-1 * 10") == 506);
  CHECK(value("x > 2 and x <= 3 or x == 7") == 1);
  for (const char* text : {"x +", "(x", "y", "x = 3", "'x"})
    CHECK_FALSE(refusal([&] { value(text); }).empty());
}

}  // namespace
}  // namespace dptrain::test
