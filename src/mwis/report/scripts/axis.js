// The marks along an axis: round numbers, degrees, or times and dates.

const MAX_MARKS = 1000; // a zoom past the precision of a float could ask for any number
const DAY = 86400;
const CLOCK_STEPS = [1, 5, 15, 30, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY, 2 * DAY, 7 * DAY, 14 * DAY];
const MONTH = 30.44 * DAY;

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

function multiples(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.min(Math.max(Math.floor(to / step) - first + 1, 0), MAX_MARKS) }, (_, i) => (first + i) * step);
}

/** Like `axisMarks`, for longitudes (side 0), which wrap around, or latitudes (side 1). */
function degreeMarks(from, to, least, side) {
  const step = least > 10 ? ([20, 30, 60].find((each) => each >= least) ?? 90) : roundStep(least);
  return multiples(from, to, step).filter((value) => !side || Math.abs(value) <= 90).map((value) => {
    const degrees = +(value - 360 * Math.round(value / 360)).toFixed(9);
    return [value, `${Math.abs(degrees)}°${degrees % 180 ? ["WE", "SN"][side][+(degrees > 0)] : ""}`];
  });
}

/** Return [value, text] for the marks from `from` to `to`, which are at least `least` apart. */
function axisMarks(from, to, least, clock) {
  const stamp = (seconds) => new Date(Math.round(seconds * 1000)).toISOString();
  if (!clock) {
    const step = roundStep(least);
    const digits = { maximumFractionDigits: Math.min(Math.max(-Math.floor(Math.log10(step)), 0), 20) };
    return multiples(from, to, step).map((value) => [value, value.toLocaleString("en-US", digits)]);
  }
  const step = least < 0.5 ? roundStep(Math.max(least, 0.001)) : CLOCK_STEPS.find((each) => each >= least);
  if (step) {
    return multiples(from, to, step).map((value, i) => {
      const [day, time] = stamp(value).split("T");
      const hour = time.slice(0, step < 1 ? 12 : step < 60 ? 8 : 5);
      if (clock === "time") return [value, hour];
      return [value, value % DAY === 0 ? day : i ? hour : `${day} ${hour}`];
    });
  }
  const months = [1, 3, 6].find((each) => each * MONTH >= least) ?? 12 * roundStep(Math.max(least / MONTH / 12, 1));
  const year = (seconds) => new Date(seconds * 1000).getUTCFullYear();
  return multiples(12 * Math.max(year(from), 0), 12 * Math.min(year(to), 9999) + 11, months)
    .map((month) => new Date(0).setUTCFullYear(0, month, 1) / 1000)
    .filter((value) => value >= from && value <= to)
    .map((value) => [value, stamp(value).slice(0, months < 12 ? 7 : 4)]);
}
