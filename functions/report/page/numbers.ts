// Formats numbers for the report. The output does not depend on the browser's locale.

const SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

function superscript(exponent: number): string {
  return `${exponent}`.replace("-", "⁻").replace(/\d/g, (digit) => SUPERSCRIPT_DIGITS[Number(digit)]);
}

/** Abbreviates a count: 1200 becomes "1.2K". */
export const formatCompact: (count: number) => string = new Intl.NumberFormat("en", { notation: "compact" }).format;

/** Formats ten to an integer power as an axis label, such as "1K" or "10⁻³". */
export function formatPowerOfTen(exponent: number): string {
  if (exponent >= 0) return formatCompact(10 ** exponent);
  return `10${superscript(exponent)}`;
}

/** Rounds to significant digits, as in 0.01234 or, below 10⁻⁴, 1.234×10⁻⁷. A large value keeps all its whole digits. */
export function formatSignificant(value: number, digits = 4): string {
  if (value === 0) return "0";
  if (value >= 10 ** (digits - 1)) return Math.round(value).toLocaleString("en");
  if (value >= 1e-4) return value.toPrecision(digits);
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return `${mantissa}×10${superscript(Number(exponent))}`;
}

export function formatPercent(part: number, whole: number): string {
  const percentage = (100 * part) / whole;
  return percentage > 0 && percentage < 0.1
    ? "under 0.1%"
    : `${percentage.toFixed(percentage < 10 || (percentage > 99 && percentage < 100) ? 1 : 0)}%`;
}

export function formatBytes(count: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  let unit = 0;
  while (unit < units.length - 1 && count >= 999.5 * 1000 ** unit) unit++;
  const value = count / 1000 ** unit;
  return `${value.toFixed(unit > 0 && value < 9.95 ? 1 : 0)} ${units[unit]}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
