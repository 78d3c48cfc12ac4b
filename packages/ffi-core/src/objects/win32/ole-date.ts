// Automation's DATE: days since 30 December 1899, in local time. Before that day the fraction still counts forward.
import { Fault } from "@offsetof/layout-core/fault";

const DAY = 86_400_000;
const START = Date.UTC(1899, 11, 30);

export function dateFromDays(days: number): Date {
  const whole = Math.trunc(days);
  const clock = new Date(START + whole * DAY + Math.round(Math.abs(days - whole) * DAY));
  // Text with no zone is read as local time.
  return Number.isNaN(clock.getTime()) ? clock : new Date(clock.toISOString().slice(0, -1));
}

export function daysFromDate(date: Date): number {
  const year = date.getFullYear();
  if (!(year >= 100 && year <= 9999)) throw new Fault(`a DATE is of the years 100 to 9999, got ${date}`, RangeError);
  const whole = (Date.UTC(year, date.getMonth(), date.getDate()) - START) / DAY;
  const time =
    Date.UTC(1970, 0, 1, date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds()) / DAY;
  return whole < 0 ? whole - time : whole + time;
}
