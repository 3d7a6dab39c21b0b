// Reads a date for `#time`. MediaWiki leaves that to PHP, and this reads those of PHP's formats that wikis use:
// https://www.php.net/manual/en/datetime.formats.php. The names of months are English on every wiki.

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const MAX_LENGTH = 200;

const MONTH_NAME =
  "(?<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])";
const MONTH = String.raw`(?<month>1[0-2]|0?\d)`;
const DAY = String.raw`(?<day>3[01]|[0-2]?\d)(?!\d)(?:st|nd|rd|th)?`;
const YEAR = String.raw`(?<year>\d{1,4})`;
const FULL_YEAR = String.raw`(?<year>\d{4})`;
const UNIT = "(?<unit>sec|second|min|minute|hour|day|week|fortnight|month|year)s?(?![a-z])";

/** Each pattern reads one piece of a date. The longest match counts. */
const PIECES = [
  String.raw`@(?<epoch>-?\d+)`,
  String.raw`${FULL_YEAR}(?<month>0\d|1[0-2])(?<day>[0-2]\d|3[01])(?:t?(?<hour>[01]\d|2[0-4])(?<minute>[0-5]\d)(?<second>[0-5]\d))?`,
  `[+]?${YEAR}-${MONTH}-${DAY}`,
  `${FULL_YEAR}/${MONTH}/${DAY}`,
  `${FULL_YEAR}-${MONTH}`,
  `${MONTH}/${DAY}(?:/${YEAR})?`,
  `${DAY}[.-]${MONTH}[.-]${FULL_YEAR}`,
  `${DAY}[ .-]*${MONTH_NAME}(?:[ .-]*${YEAR}(?![\\d:]))?`,
  `${MONTH_NAME}[ .-]*${DAY}(?:[ ,.-]+${YEAR}(?![\\d:]))?`,
  `${MONTH_NAME}(?:[ .-]*${FULL_YEAR})?`,
  `${FULL_YEAR}(?:[ .-]*${MONTH_NAME}(?:-${DAY})?)?`,
  String.raw`t?(?<hour>2[0-4]|[01]?\d)[:.](?<minute>[0-5]?\d)(?:[:.](?<second>[0-5]?\d)(?:\.\d+)?)?(?: ?(?<half>[ap])\.?m\.?)?`,
  String.raw`(?<count>[+-]* *\d+|next|last|previous|this) *${UNIT}(?<ago> +ago)?`,
  String.raw`(?:utc|gmt)?(?<offset>[+-]\d\d?)(?::?(?<offsetMinutes>\d\d))?`,
  "(?<word>now|today|midnight|noon|tomorrow|yesterday)",
  "(?:utc|gmt|z|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)(?![a-z])|[ ,.()\n\t]",
].map((source) => new RegExp(source, "y"));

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

/** Returns the date in UTC, or undefined if the text is not one. What the text leaves out is taken from `now`. */
export function readDate(written: string, now: number): Date | undefined {
  if (written.length > MAX_LENGTH) return undefined;
  const text = written.toLowerCase();
  let fields = fieldsOf(now);
  const shifts = [0, 0, 0, 0, 0, 0];
  let hasMonth = false;
  let hasTime = false;
  for (let at = 0; at < text.length; ) {
    const match = longestPiece(text, at);
    if (!match) return undefined;
    at += match[0].length;
    const piece: Partial<Record<string, string>> = match.groups ?? {};
    const { epoch, year, month, day, hour, half, count, unit, offset, word } = piece;
    if (epoch) fields = fieldsOf(1000 * Number(epoch));
    if (year) fields[Y] = yearOf(year);
    if (month) {
      if (hasMonth) return undefined;
      hasMonth = true;
      fields[M] = /\d/.test(month) ? Number(month) - 1 : MONTHS.indexOf(month.slice(0, 3));
      if (day || year) fields[D] = Number(day ?? 1);
    }
    if (hour) {
      const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
      fields.splice(HOUR, 3, hours, Number(piece.minute), Number(piece.second ?? 0));
      hasTime = true;
    } else if (!hasTime && (year || month || (word && word !== "now"))) {
      fields.splice(HOUR, 3, word === "noon" ? 12 : 0, 0, 0);
    }
    if (word) shifts[D] += COUNTS[word] ?? 0;
    if (count && unit) {
      const sign = (count.split("-").length + (piece.ago ? 1 : 0)) % 2 === 0 ? -1 : 1;
      shifts[UNITS[unit][0]] += sign * UNITS[unit][1] * (COUNTS[count] ?? Number(count.replace(/\D/g, "")));
    }
    if (offset) shifts[MINUTE] -= 60 * Number(offset) + Number(offset[0] + (piece.offsetMinutes ?? 0));
  }
  const [year, month, day, hours, minutes, seconds] = fields.map((field, index) => field + shifts[index]);
  const date = new Date(0);
  date.setUTCFullYear(year, month, day);
  date.setUTCHours(hours, minutes, seconds);
  return date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999 ? date : undefined;
}
