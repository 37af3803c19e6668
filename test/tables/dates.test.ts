import { expect, it } from "vitest";
import { findDateOrder, parseDate } from "../../lib/src/tables/dates.js";

it.each([
  ["2024-03-05", "2024-03-05T00:00Z"],
  ["2024/3/5 18:30", "2024-03-05T18:30Z"],
  ["2024-03-05T06:00:30.5+02:00", "2024-03-05T04:00:30.5Z"],
  ["2024-03", "2024-03-01T00:00Z"],
  ["05.03.2024", "2024-03-05T00:00Z"],
  ["5/3/99 12:15 AM", "1999-03-05T00:15Z"],
  ["5-Mar-24", "2024-03-05T00:00Z"],
  ["March 5, 2024 1:00 pm", "2024-03-05T13:00Z"],
  ["Mar 2024", "2024-03-01T00:00Z"],
])("reads %s", (text, iso) => {
  expect(parseDate(text, "day-first")).toBeCloseTo(Date.parse(iso) / 86_400_000, 9);
});

it.each(["Room 12", "2023-02-29", "2024-13-01", "12", "1-2", "Mark 2020", "Decoder-2000", "1.2.10"])(
  "takes %s for no date",
  (text) => {
    expect(parseDate(text, "day-first")).toBeNaN();
  },
);

it.each([
  [["01/02/2020", "13/02/2020"], "day-first", false],
  [["01/02/2020", "02/13/2020"], "month-first", false],
  [["01/02/2020", "03/04/2020"], "month-first", true],
  [["01.02.2020", "03.04.2020"], "day-first", true],
  [["01/02/2020", "01/03/2020"], "day-first", true],
])("finds the order of %j", (texts, order, isGuess) => {
  expect(findDateOrder(texts)).toEqual({ order, isGuess });
});
