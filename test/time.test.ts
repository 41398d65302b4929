// The tests run in Asia/Shanghai.
import fc from "fast-check";
import { formatTime, parseTime } from "gfgen";
import { describe, expect, test } from "vitest";

describe("parseTime", () => {
  test.each([
    ["2017-12-14 04:51:34 +0805 LMT", "2017-12-14T04:51:34+08:05"],
    ["2006-01-02T15:04:05Z07:00", "2006-01-02T15:04:05-07:00"],
    ["2014-01-17T01:19:15+08:00", "2014-01-17T01:19:15+08:00"],
    ["2014-01-17T01:19:15-03", "2014-01-17T01:19:15-03:00"],
    ["2018-02-09T20:46:17.897Z", "2018-02-09T20:46:17.897Z"],
    ["2018-02-09T20:46:17.897654321Z", "2018-02-09T20:46:17.897Z"],
    ["2018-02-09 20:46:17.8", "2018-02-09T20:46:17.800+08:00"],
    ["2018-02-09 20:46:17 UTC", "2018-02-09T20:46:17Z"],
    ["2018/10/31 - 16:38:46", "2018-10-31T16:38:46+08:00"],
    ["2018-2-9 7", "2018-02-09T07:00:00+08:00"],
    ["2018.02.09", "2018-02-09T00:00:00+08:00"],
    ["01-Nov-2018 11:50:28", "2018-11-01T11:50:28+08:00"],
    ["01/november/2018 11:50", "2018-11-01T11:50:00+08:00"],
    ["01.Sept.2018:11:50:28", "2018-09-01T11:50:28+08:00"],
    ["0001-01-01T00:00:00Z", "0001-01-01T00:00:00Z"],
    [1603710586, "2020-10-26T11:09:46Z"],
    ["1603710586660", "2020-10-26T11:09:46.660Z"],
    [1603710586660409, "2020-10-26T11:09:46.660Z"],
    [1603710586660409000n, "2020-10-26T11:09:46.660Z"],
    [946684800000, "2000-01-01T00:00:00Z"],
  ])("%s", (input, iso) => {
    expect(parseTime(input)).toEqual(new Date(iso));
  });

  test("a time of day alone is in year 0", () => {
    const time = parseTime("15:04:05");
    expect([time.getFullYear(), time.getHours(), time.getSeconds()]).toEqual([0, 15, 5]);
  });

  test.each([
    "",
    "soon",
    "2018-13-01",
    "2018-02-30",
    "2018-00-10",
    "2018-02-09 24:00:00",
    "2018-02-09 10:60",
    "01-Foo-2018",
    "on 2018-02-09",
    "2018-02-09 or so",
    "2018-02-09T10:00:00+25:00",
    "2018-02-09T10:00:00 08:00",
    "-5",
    "1.5",
  ])("refuses %j", (input) => {
    expect(() => parseTime(input)).toThrow(`${JSON.stringify(input)} is not a time`);
  });

  test("reads by a format", () => {
    expect(parseTime("Tue 2 January 24, 12:30 am -0500", "D j F y, g:i a O")).toEqual(
      new Date("2024-01-02T00:30:00-05:00"),
    );
    expect(parseTime("Y=2024.", "\\Y=Y.")).toEqual(new Date(2024, 0, 1));
    expect(() => parseTime("2024x", "Y.")).toThrow('"2024x" is not a time in the format "Y."');
    expect(() => parseTime("1", "U")).toThrow("can only be written");
  });
});

describe("formatTime", () => {
  const time = new Date("2024-03-03T05:04:09.007+08:00");

  test.each([
    ["d j S D l w N z", "03 3 rd Sun Sunday 0 7 62"],
    ["W m n M F t Y y", "9 03 3 Mar March 31 2024 24"],
    ["H G h g i s u a A U", "05 5 05 5 04 09 007 am AM 1709413449"],
    ["O P T", "+0800 +08:00 CST"],
    ["c", "2024-03-03T05:04:09+08:00"],
    ["\\T\\i\\m\\e: h 点", "Time: 05 点"],
    [undefined, "2024-03-03 05:04:09"],
  ])("%s", (format, expected) => {
    expect(formatTime(time, format)).toBe(expected);
  });

  test("in another zone", () => {
    expect(formatTime(time, "r", "America/New_York")).toBe("Sat, 02 Mar 24 16:04 EST");
    expect(
      ["Europe/Paris", "Asia/Tokyo", "Asia/Kathmandu"].map((zone) => formatTime(time, "T", zone)),
    ).toEqual(["CET", "JST", "+0545"]);
    expect(formatTime(time, "c T", "UTC")).toBe("2024-03-02T21:04:09+00:00 UTC");
    expect(formatTime(time, "g:i A P", "Asia/Kolkata")).toBe("2:34 AM +05:30");
  });

  test("at the edges of the calendar", () => {
    const of = (iso: string, format: string) => formatTime(new Date(iso), format, "UTC");
    expect([
      of("2021-01-03", "W"),
      of("2024-12-30", "W"),
      of("2024-02-11", "t jS"),
      of("2023-12-31T12:00Z", "z t jS h A"),
    ]).toEqual(["53", "1", "29 11th", "364 31 31st 12 PM"]);
    expect(() => formatTime(new Date(NaN))).toThrow("invalid Date");
  });

  test("writes what parseTime reads", () => {
    const times = fc.date({
      min: new Date("1970-01-01"),
      max: new Date("9999-01-01"),
      noInvalidDate: true,
    });
    const formats = fc.constantFrom("Y-m-d H:i:s.u O", "l, j F Y g:i:s.u A P", "YmdHisuO");
    fc.assert(
      fc.property(times, formats, (date, format) => {
        expect(parseTime(formatTime(date, format), format)).toEqual(date);
      }),
      { seed: 1 },
    );
  });
});
