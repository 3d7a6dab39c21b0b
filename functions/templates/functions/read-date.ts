// Reads a date for `#time`. MediaWiki leaves that to PHP, and this reads those of PHP's formats that wikis use:
// https://www.php.net/manual/en/datetime.formats.php. The names of months are English on every wiki.

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const ROMAN_MONTHS = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"];
const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
const MAX_LENGTH = 200;

const MONTH_NAME =
  "(?<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])";
const MONTH = String.raw`(?<month>1[0-2]|0?\d)`;
const DAY = String.raw`(?<day>3[01]|[0-2]?\d)(?!\d)(?:st|nd|rd|th)?`;
const YEAR = String.raw`(?<year>\d{1,4})`;
const FULL_YEAR = String.raw`(?<year>\d{4})`;
const UNIT = "(?<unit>sec|second|min|minute|hour|day|week|fortnight|month|year)s?(?![a-z])";

/** Each pattern reads one piece of a date. The longest match counts, so four digits are a time if they can be. */
const PIECES = [
  String.raw`@(?<epoch>-?\d+)`,
  String.raw`${FULL_YEAR}(?<month>0\d|1[0-2])(?<day>[0-2]\d|3[01])(?:t?(?<hour>[01]\d|2[0-4])(?<minute>[0-5]\d)(?<second>[0-5]\d))?`,
  `(?:[+]0*)?${YEAR}-${MONTH}-${DAY}`,
  String.raw`(?<year>-\d{4})-${MONTH}-${DAY}`,
  `${FULL_YEAR}/${MONTH}/${DAY}`,
  `${FULL_YEAR}-${MONTH}`,
  `${MONTH}/${DAY}(?:/${YEAR})?`,
  `${DAY}[.-]${MONTH}[.-]${FULL_YEAR}`,
  `${DAY}[ .-]*${MONTH_NAME}(?:[ .-]*${YEAR}(?![\\d:]))?`,
  `${DAY}[ .-]*(?<month>i[vx]|[vx]?i{1,3}|[vx])(?![a-z])(?:[ .-]*${YEAR})?`,
  `${FULL_YEAR}-?w(?<week>[0-4]\\d|5[0-3])(?:-?(?<dayOfWeek>[0-7]))?`,
  `${MONTH_NAME}[ .-]*${DAY}(?:[ ,.-]+${YEAR}(?![\\d:]))?`,
  `${MONTH_NAME}(?:[ .-]*${FULL_YEAR})?`,
  String.raw`(?<hour>[01]\d|2[0-4])(?<minute>[0-5]\d)(?<second>[0-5]\d)?`,
  String.raw`(?<hour>1[0-2]|0?[1-9]) ?(?<half>[ap])\.?m\.?(?![a-z])`,
  `${FULL_YEAR}(?:[ .-]*${MONTH_NAME}(?:-${DAY})?)?`,
  String.raw`t?(?<hour>2[0-4]|[01]?\d)[:.](?<minute>[0-5]?\d)(?:[:.](?<second>[0-5]?\d)(?:\.\d+)?)?(?: ?(?<half>[ap])\.?m\.?)?`,
  String.raw`(?<count>[+-]* *\d+|next|last|previous|this) *${UNIT}`,
  "(?<edge>first|last) day of",
  "(?:(?<count>next|last|previous|this) +)?(?<weekday>sun|mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?)(?:day)?(?![a-z])",
  String.raw`(?:utc|gmt)?(?<offset>[+-]\d\d?)(?::?(?<offsetMinutes>\d\d))?`,
  "(?<word>now|today|midnight|noon|tomorrow|yesterday|ago)",
  "(?:utc|gmt|z)(?![a-z])|[ ,.()\n\t]",
].map((source) => new RegExp(source, "y"));

/** The named groups of one of the patterns. */
type Piece = Partial<Record<string, string>>;

/** The fields of a date, in the order of `Date.UTC`'s arguments. */
const [Y, M, D, HOUR, MINUTE, SECOND] = [0, 1, 2, 3, 4, 5];

/** The field that each unit of a relative date moves, and by how much. */
const UNITS: Record<string, [field: number, size: number]> = {
  year: [Y, 1],
  month: [M, 1],
  fortnight: [D, 14],
  week: [D, 7],
  day: [D, 1],
  hour: [HOUR, 1],
  minute: [MINUTE, 1],
  min: [MINUTE, 1],
  second: [SECOND, 1],
  sec: [SECOND, 1],
};
const COUNTS: Record<string, number> = { next: 1, last: -1, previous: -1, this: 0, tomorrow: 1, yesterday: -1 };

function fieldsOf(time: number): number[] {
  const date = new Date(time);
  const day = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  return [...day, date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
}

function longestPiece(text: string, at: number): RegExpExecArray | undefined {
  let longest: RegExpExecArray | undefined;
  for (const pattern of PIECES) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match && match[0].length > (longest?.[0].length ?? 0)) longest = match;
  }
  return longest;
}

/** A year of one or two digits lies between 1970 and 2069. */
function yearOf(written: string): number {
  const year = Number(written);
  return written.length < 4 && year < 100 ? year + (year < 70 ? 2000 : 1900) : year;
}

function monthOf(written: string): number {
  if (/\d/.test(written)) return Number(written) - 1;
  return Math.max(MONTHS.indexOf(written.slice(0, 3)), ROMAN_MONTHS.indexOf(written));
}

/** Unlike `Date.UTC`, this takes the years below 100 as they are. */
function dateOf([year, month, day, hours = 0, minutes = 0, seconds = 0]: number[]): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  date.setUTCHours(hours, minutes, seconds);
  return date;
}

/** Returns the days from a date to a weekday. A bare weekday may be that date itself, and "next" or "last" may not. */
function daysTo({ weekday = "", count }: Piece, from: Date): number {
  const ahead = (WEEKDAYS.indexOf(weekday.slice(0, 3)) - from.getUTCDay() + 7) % 7;
  return count === "next" ? ahead || 7 : count === "last" || count === "previous" ? ahead - 7 : ahead;
}

/** Returns the date in UTC, or undefined if the text is not one. What the text leaves out is taken from `now`. */
export function readDate(written: string, now: number): Date | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  // MediaWiki makes four digits that stand alone a year, by giving them a time.
  const text = /^\d{4}$/.test(written) ? `00:00 ${written}` : written.toLowerCase();
  let fields = fieldsOf(now);
  let shifts = [0, 0, 0, 0, 0, 0];
  let zoneMinutes: number | undefined;
  let hasMonth = false;
  let hasTime = false;
  let toWeekday: Piece | undefined;
  let toEdge: string | undefined;
  for (let at = 0; at < text.length; ) {
    const match = longestPiece(text, at);
    if (!match) return undefined;
    at += match[0].length;
    const piece: Piece = hasTime && /^\d{4}$/.test(match[0]) ? { year: match[0] } : (match.groups ?? {});
    const { epoch, year, month, week, day, hour, half, count, unit, offset, word, weekday } = piece;
    if (epoch) fields = fieldsOf(1000 * Number(epoch));
    if (year) fields[Y] = yearOf(year);
    if (month) {
      if (hasMonth) return undefined;
      hasMonth = true;
      fields[M] = monthOf(month);
      if (day || year) fields[D] = Number(day ?? 1);
    }
    if (week) {
      // The 4th of January always lies in the first ISO week.
      const before = 4 - (dateOf([fields[Y], 0, 4]).getUTCDay() || 7);
      fields.splice(M, 2, 0, before + 7 * (Number(week) - 1) + Number(piece.dayOfWeek ?? 1));
    }
    if (hour) {
      if (hasTime) return undefined;
      const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
      fields.splice(HOUR, 3, hours, Number(piece.minute ?? 0), Number(piece.second ?? 0));
      hasTime = true;
    } else if (!hasTime && (month || week || weekday || (word && word !== "now" && word !== "ago"))) {
      fields.splice(HOUR, 3, word === "noon" ? 12 : 0, 0, 0);
    }
    if (word === "ago") shifts = shifts.map((shift) => -shift);
    else if (word) shifts[D] += COUNTS[word] ?? 0;
    if (count && unit) {
      const sign = count.split("-").length % 2 === 0 ? -1 : 1;
      shifts[UNITS[unit][0]] += sign * UNITS[unit][1] * (COUNTS[count] ?? Number(count.replace(/\D/g, "")));
    }
    if (offset) zoneMinutes ??= 60 * Number(offset) + Number(offset[0] + (piece.offsetMinutes ?? 0));
    if (weekday) toWeekday = piece;
    toEdge = piece.edge ?? toEdge;
  }
  if (toWeekday) fields[D] += daysTo(toWeekday, dateOf(fields));
  fields = fields.map((field, index) => field + shifts[index]);
  if (toEdge) fields.splice(M, 2, ...(toEdge === "first" ? [fields[M], 1] : [fields[M] + 1, 0]));
  fields[MINUTE] -= zoneMinutes ?? 0;
  const date = dateOf(fields);
  return date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999 ? date : undefined;
}
