#include "absl/strings/str_cat.h"
#include "tests/formats/fixture.h"

namespace evenkeel::formats {
namespace {

class SeriesTest : public FormatsTest {
 protected:
  // Each case is a file, which a load reads as its demand.
  void Expect(const std::string& settings, const std::string& options,
              const std::vector<Case>& cases) const {
    const std::string scenario = absl::StrCat(
        settings, "\nagents:\n- name: a\n  load: {demand: {file: m.csv", options, "}}");
    for (const auto& [text, expected] : cases) {
      Write("m.csv", text);
      EXPECT_THAT(Read("s.yaml", scenario), testing::HasSubstr(expected)) << text;
    }
  }

  const std::string two_hours_ = "periods: 2\nstart: 2025-03-14T13:00\ntimezone: Europe/Berlin";
  const std::string right_ = "demand: [1.5, 2]";
};

TEST_F(SeriesTest, WithoutTimeStamps) {
  Expect("periods: 2", "",
         {{"1.5\n2\n", right_},
          {"kW\n1.5\n\n2\n", right_},
          {"kW\n1,5\n2,0\n", right_},
          {"1,5\n2\n", right_},
          {"\"1,5\"\n\"2,0\"\n", right_},
          {",kW\n0,1.5\n1,2\n", right_},
          {"Meter 7\n\nday;kW\nMon;1,5\nTue;2\nSource: me\n", right_},
          {"0,5\n1,7\n", "m.csv:1: the comma is ambiguous"},
          {"a,b\n1,2\n3,4\n", "2 columns hold numbers; choose one with `column`"},
          {"1\n2\n3\n", "has 3 rows of values, but periods is 2"},
          {"kW\n-\n2\n", R"(m.csv:2: column "kW", period 0: expected a number, found "-")"},
          {"kW\n", "found no numbers"}});
  Expect("periods: 3", "", {{"kW\n1\n\n3\n", "(line 3 is empty)"}});
}

TEST_F(SeriesTest, AnOpenEndShiftsNoRow) {
  Expect("periods: 2\nrolling: true", ", column: kW",
         {{"kW\n1\n\n3\n4\n", "m.csv:3: period 1: the line is empty"},
          {"kW\n1.5\n2\n\n4\n", right_},
          {"kW\n1\n\n2\n\n3\n", "{values: [1, 2], later: [3]}"},
          {"kW\n#DIV/0!\n2\n3\n", "found \"#DIV/0!\""},
          {"hour,kW\n1,1.5\n2,2\nTotal,3.5\n", right_},
          {"kW\n950\n1.200\n", "ambiguous"},
          {"kW\n1.500\n2.000\n", right_},
          {"Tag;kW\n14.03;950\n15.03;1.234\n", "ambiguous"}});
}

TEST_F(SeriesTest, NoTimeAndNoZoneIsPassedOver) {
  const auto hours = [](const std::string& header, int first, const std::string& more = "") {
    return absl::StrCat(header, "\n2025-03-14 ", first, ":00,1.5", more, "\n2025-03-14 ", first + 1,
                        ":00,2", more, "\n");
  };
  Expect(two_hours_, ", column: мощность",
         {{hours("Dutch time,МОЩНОСТЬ", 13), right_},
          {hours("IntervalEndTime,мощность", 14), right_},
          {hours("time,мощность,timezone", 12, ",UTC"), right_},
          {hours("time,мощность,Time Zone", 14, ",Europe/Athens"), right_},
          {hours("time,мощность,tz", 14, ",Europe/Atlantis"), "unknown time zone"},
          {"t,мощность\nvr 14-03-2025 14:00,2\nvr 14-03-2025 13:00,1\n", "expected a time stamp"},
          {"time,мощность\n45730.0,1\n45730.04167,2\n", "expected a time stamp"},
          {"year,month,day,hour,мощность\n2025,3,14,0,1\n2025,3,14,1,2\n", "remove that column"},
          {"Date,Hour,мощность\n2025-03-14,1,1\n2025-03-14,2,2\n", "numbers the hours"}});
  Expect("periods: 2\nstart: 2025-03-14T12:00\ntimezone: Europe/London", "",
         {{hours("time (CET),kW", 13), right_}});
}

TEST_F(SeriesTest, ChoosesAndScalesAColumn) {
  Expect("periods: 2", ", column: Load kW, scale: 0.5",
         {{"x,Load kW\n9,3\n9,4\n", right_},
          {"Meter;4711\nx; LOAD  KW \n9;3\n9;4\n", right_},
          {"x;Load kW\nV;kW\n9;3\n9;4\n", right_},
          {"x,Load MW\n9,3\n9,4\n", R"(unknown column "Load kW"; the nearest is "Load MW")"},
          {"Load kW,Load kW\n9,3\n9,4\n", "columns 1 and 2 are both called"},
          {"x,Load kW\n9,3,5\n9,4,5\n", "m.csv:2: the row has 3 cells, but the header has 2"},
          {"x;Load kW\n9;1.234\n9;4\n", R"("1.234" is ambiguous)"},
          {"x;Load kW\n9,5;1.234\n9;4\n", "demand: [617, 2]"},
          {"9;3\n9;4\n", "has no header"}});
  Expect("periods: 2", ", column: 2", {{"7,1.5\n8,2\n", right_}, {"7,1\n8,2\n", "demand: [1, 2]"}});
  Expect("periods: 2", ", column: 1", {{"7,1\n8,2\n", "the comma is ambiguous"}});
  Expect("periods: 2", ", column: 0", {{"7;1\n8;2\n", "they count from 1 to 2"}});
}

TEST_F(SeriesTest, SpellingsOfTime) {
  for (const auto& [first, second] : std::vector<std::pair<std::string, std::string>>{
           {"2025-03-14T13:00", "2025-03-14T14:00"},
           {"2025/3/14 13:00:00", "2025/3/14 14:00:00"},
           {"2025-03-14T12:00:00.000Z", "2025-03-14T13:00:00.000Z"},
           {"2025-03-14 07:00:00-05:00", "2025-03-14 08:00:00-05:00"},
           {"2025-03-14 17:30 +0530", "2025-03-14 18:30 +0530"},
           {"20250314T1300", "20250314T1400"},
           {"202503141300", "202503141400"},
           {"1741953600", "1741957200"},
           {"14.03.2025 13:00", "14.03.2025 14:00"},
           {"Fr, 14.3.25 13.00 Uhr", "Fr, 14.3.25 14.00 Uhr"},
           {"14/03/2025 13:00", "14/03/2025 14:00"},
           {"3/14/2025 1:00 PM", "3/14/2025 2:00 PM"},
           {"14-Mar-2025 13:00", "14-Mar-2025 14:00"},
           {"Mar 14, 2025 1:00 PM", "Mar 14, 2025 2:00 PM"},
           {"14. März 2025 13:00", "14. März 2025 14:00"},
           {"2025-03-14 12:59:58", "2025-03-14 14:00:03"},
           {"14.03.2025 13:00 - 14.03.2025 14:00", "14.03.2025 14:00 - 14.03.2025 15:00"},
           {"14.03.2025 13:00-14:00", "14.03.2025 14:00-15:00"},
           {"14.03.2025 13:00 – 13:59", "14.03.2025 14:00 – 14:59"},
           {"2025-03-14T12:00Z/2025-03-14T13:00Z", "2025-03-14T13:00Z/2025-03-14T14:00Z"},
           {"13:00", "14:00"}}) {
    Expect(two_hours_, "", {{absl::StrCat("time;kW\n", first, ";1,5\n", second, ";2\n"), right_}});
  }
}

TEST_F(SeriesTest, LayoutsOfTime) {
  Expect(two_hours_, "",
         {{"2025-03-14 12:00,9\n2025-03-14 13:00,1.5\n2025-03-14 14:00,2\n", right_},
          {"t,kW\n2025-03-14 14:00,2\n2025-03-14 13:00,1.5\n2025-03-14 12:00,9\n", right_},
          {"Datum;Uhrzeit;kW\n14.03.2025;13:00;1,5\n14.03.2025;14:00;2\nSumme;;3,5\n", right_},
          {"Time\tDate\tkW\n13:00\t14.03.2025\t1.5\n14:00\t14.03.2025\t2\n", right_},
          {"Tag;von;bis;kW\n14.03.2025;13:00;14:00;1,5\n14.03.2025;14:00;16:00;2\n",
           "{values: [1.5, 2], later: [2]}"},
          {"Day;Slot;kW\n14.03.2025;09:00 - 14:00;1,5\n14.03.2025;14:00 - 00:00;2\n",
           "{values: [1.5, 2], later: [2, 2, 2, 2, 2, 2, 2, 2, 2]}"},
          {"t,id,kW\n2025-03-14 13:00,a,1.5\n2025-03-14 14:00,a,2\n,Total,3.5\n", right_},
          {"t,kW\n2025-03-14 13:00,1\n,1\n2025-03-14 14:00,2\n", "m.csv:3: expected a time stamp"},
          {"kW,from,day,t\n1.5,13:00,x,2025-03-14 13:00\n2,14:00,x,2025-03-14 14:00\n", right_},
          {"period_end,kW\n2025-03-14 14:00,1.5\n2025-03-14 15:00,2\n", right_},
          {"HourUTC,kW\n2025-03-14 12:00,1.5\n2025-03-14 13:00,2\n", right_},
          {"t,zone,kW\n2025-03-14 14:00,EET,1.5\n2025-03-14 15:00,EET,2\n", right_},
          {"From;14.03.2025\n\nt;kW\n14.03.2025 13:00;1,5\n14.03.2025 14:00;2\n", right_},
          {"day,kW\n2025-03-13,9\n2025-03-14,4\n",
           "{values: [4, 4], later: [4, 4, 4, 4, 4, 4, 4, 4, 4]}"},
          {"t,kW\n2025-03-14 13h,1.5\n2025-03-14 14h,2\n", "m.csv:2: expected a time stamp"},
          {"t,kW\n2025-02-30 13:00,1\n2025-03-14 14:00,2\n", "m.csv:2: the calendar has no such"}});
}

TEST_F(SeriesTest, CoarseDataFillsAndFineDataIsAveraged) {
  Expect("periods: 6\nperiod_hours: 0.25\nstart: 2025-03-14T13:30", "",
         {{"2025-03-14 13:00,0.1\n2025-03-14 14:00,0.7\n", "[0.1, 0.1, 0.7, 0.7, 0.7, 0.7]"}});
  Expect(two_hours_, "",
         {{"13:00,1\n13:30,2\n14:00,4\n14:30,0\n", right_},
          {"13:00-13:15,3\n13:15-14:30,1\n14:30-15:00,3\n", right_},
          {"11:00,9\n12:00,9\n13:00,1.5\n14:00,1\n14:15,1\n14:30,3\n14:45,3\n", right_}});
}

TEST_F(SeriesTest, NamesWhatIsMissingInsideTheHorizonOnly) {
  Expect(two_hours_, ", column: kW",
         {{"t,kW\n09:00,-\n10:00,\n13:00,1.5\n14:00,2\n15:00,n/a\n", right_},
          {"t,kW\n13:00,1\n14:00,-\n",
           R"(s.yaml:6: agent "a": load.demand: m.csv:3: column "kW", period 1 )"
           R"((2025-03-14T14:00+01:00): expected a number, found "-")"},
          {"t,kW\n13:00,\n14:00,1\n", "period 0 (2025-03-14T13:00+01:00): the cell is empty"},
          {"t,kW\n12:00,1\n13:00,1\n15:00,1\n", "m.csv:4: no value for period 1"},
          {"t,kW\n13:00,1\n13:15,1\n13:45,1\n14:00,1\n", "gap from 2025-03-14T13:30+01:00 to"},
          {"t,kW\n12:00,1\n13:00,1\n", "the file runs from 2025-03-14T12:00+01:00 to"},
          {"t,kW\n13:00,1\n14:00,1\n14:00,2\n", "already has a value, on line 3"}});
}

TEST_F(SeriesTest, DaysOnWhichTheClocksChange) {
  const std::string hours = "demand: [1, 2, 3, 4]";
  const std::string autumn =
      "2025-10-26 01:00,1\n2025-10-26 02:00,2\n2025-10-26 02:00,3\n2025-10-26 03:00,4\n";
  Expect(
      "periods: 4\nstart: 2025-10-26T01:00\ntimezone: Europe/Berlin", "",
      {{autumn, hours},
       {"2025-10-26 03:00,4\n2025-10-26 02:00,3\n2025-10-26 02:00,2\n2025-10-26 01:00,1\n", hours},
       {"01:00-02:00,1\n02:00-03:00,2\n02:00-03:00,3\n03:00-04:00,4\n", hours},
       {"01:00-02:00,1\n02:00-02:00,2\n02:00-03:00,3\n03:00-04:00,4\n", hours},
       {"01:00,1\n02:00,2\n03:00,3\n04:00,4\n", "period 2 (2025-10-26T02:00+01:00)"}});
  Expect("periods: 4\nstart: 2025-10-26T01:00", "", {{autumn, "give the scenario a timezone"}});
  Expect("periods: 4\nstart: 2025-03-30T00:00\ntimezone: Europe/Berlin", "",
         {{"00:00,1\n01:00,2\n03:00,3\n04:00,4\n", hours},
          {"00:00-01:00,1\n01:00-03:00,2\n03:00-04:00,3\n04:00-05:00,4\n", hours},
          {"00:00-01:00,1\n01:00-02:00,2\n02:00-03:00,\n03:00-04:00,3\n04:00-05:00,4\n", hours},
          {"00:00,1\n01:00,2\n02:00,3\n03:00,4\n", "m.csv:3: the clocks skip this time"}});
}

TEST_F(SeriesTest, OrderOfDayAndMonth) {
  const std::string night = "01/02/2025 23:00,1.5\n02/02/2025 00:00,2\n";
  const std::string day = "01/02/2025 00:00,1.5\n01/02/2025 01:00,2\n";
  Expect("periods: 2\nstart: 2025-02-01T23:00", "",
         {{night, right_}, {"02/01/2025 23:00,1.5\n02/02/2025 00:00,2\n", right_}});
  Expect("periods: 2\nstart: 2025-01-02T23:00", "", {{night, "the file runs from 2025-02-01"}});
  Expect("periods: 2\nstart: 2025-02-01", "", {{day, right_}, {day, "read with the day first"}});
  Expect("periods: 2", "", {{day, "it could be 2025-02-01 or 2025-01-02"}});
}

TEST_F(SeriesTest, StartAndTimezone) {
  const std::string local = "2025-03-14 13:00,1.5\n2025-03-14 14:00,2\n";
  const std::string utc = "2025-03-14T12:00Z,1.5\n2025-03-14T13:00Z,2\n";
  Expect("periods: 2", "", {{local, right_}, {utc, right_}});
  Expect("periods: 2\ntimezone: Europe/Berlin", "", {{"00:00,1.5\n01:00,2\n", right_}});
  Expect("periods: 1", "", {{local, "give the scenario a start"}});
  Expect("periods: 2\nstart: 2025-03-14T13:00+01:00", "",
         {{utc, right_}, {local, "has no offset, unlike start"}});
  Expect("periods: 2\nstart: 2025-03-14T13:00", "", {{utc, "has an offset, unlike start"}});
  Expect("periods: 2\nstart: 2025-03-14T13:00\ntimezone: +01:00", "", {{utc, right_}});
  for (const auto& [settings, error] : std::vector<Case>{
           {"timezone: Europe/Bonn", "s.yaml:1: timezone: unknown zone"},
           {"timezone: /etc/localtime", "unknown zone"},
           {"start: 01/02/2025", "must be a date and time such as"},
           {"start: 2025-03-30T02:30\ntimezone: Europe/Berlin", "does not exist in Europe/Berlin"},
           {"start: 2025-10-26T02:30\ntimezone: Europe/Berlin", "offset, +02:00 or +01:00"}}) {
    Expect(settings, "", {{local, error}});
  }
}

TEST_F(SeriesTest, ReadsPastTheHorizonUpToAGap) {
  const std::string rows = "2025-03-14 13:00,1.5\n2025-03-14 14:00,2\n2025-03-14 15:00,3\n";
  const std::string three = "demand: {values: [1.5, 2], later: [3]}";
  const std::string gap = rows + "2025-03-14 16:00,-\n2025-03-14 17:00,5\n";
  Expect(two_hours_, "",
         {{rows, three}, {gap, three}, {rows + "2025-03-14 15:00,4\n", right_ + "}"}});
  Expect(two_hours_ + "\nrolling: false", "", {{rows, right_ + "}"}});
  Expect(two_hours_ + "\nrolling: true", "",
         {{gap, "m.csv: the rows from period 3 (2025-03-14T16:00+01:00) on are not used"},
          {"1.5\n2\n3\n", three}});
}

TEST_F(SeriesTest, OnlyUnderRollingMayListsAndWindowsReachPastTheHorizon) {
  const auto site = [](const char* settings, const char* device) {
    return absl::StrCat("periods: 2\n", settings, "\nagents:\n- {name: a, ", device, "}");
  };
  const char* list = "load: {demand: [1, 2, 3]}";
  const char* car = "deferrable: {energy: 1, start: 2, end: 5}";
  ExpectAll("s.yaml",
            {{site("", list), "has 3 values, but periods is 2"},
             {site("rolling: true", list), "demand: {values: [1, 2], later: [3]}"},
             {site("", "load: {demand: {values: [1, 2], later: [3]}}"), "later: [3]"},
             {site("", car), "deferrable.start: is 2, but must be a period, from 0 to 1"},
             {site("rolling: true", car), "start: 2, end: 5"},
             {site("rolling: true", "grid: {import_price: [1, 1, -1]}"), "in period 2, but must"},
             {site("rolling: false\nspeed: 2", car), "s.yaml:3: speed: needs a horizon that rolls"},
             {site("speed: 0", car), "speed: is 0, but must be from"},
             {site("", "stale_after: 0, load: {demand: 1}"), R"("a": stale_after: is 0)"}});
}

TEST_F(SeriesTest, AnySeriesMayNameAFile) {
  Write("m.csv", "1.5\n2\n");
  const std::string agents = "periods: 2\nagents: [{name: a, generator: ";
  ExpectAll("s.yaml",
            {{"total: {file: m.csv}\n" + agents + "{}}]", "total: [1.5, 2]"},
             {agents + "{cost: {linear: {file: m.csv}}}}]", "linear: [1.5, 2]"},
             {agents + "{max: {file: no.csv}}}]", "generator.max: no.csv: "},
             {agents + "{max: {column: kW}}}]", "generator.max: expected a number, a list"},
             {agents + "{max: {file: m.csv, scal: 2}}}]", R"(the nearest is "scale")"}});
}

}  // namespace
}  // namespace evenkeel::formats
