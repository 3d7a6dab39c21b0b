// Evaluates the arithmetic of `#expr` and `#ifexpr`, by the table of operators in
// https://www.mediawiki.org/wiki/Help:Extension:ParserFunctions##expr. It is the shunting-yard algorithm.
import { errorText } from "../text.ts";

/** Returns undefined for operands outside the operator's domain. */
type Operator = [precedence: number, apply: (a: number, b: number) => number | undefined];

const TOKEN = /[ \t\r\n]*(?:([\d.]+)|([a-z]+|<=|>=|<>|!=|[^ \t\r\n]))/giy;
const MAX_STACK = 100;
const SIGNIFICANT_DIGITS = 14;
const CONSTANTS = new Map(Object.entries({ e: Math.E, pi: Math.PI }));

/** Rounds halves away from zero. Going through 15 digits makes 1.005 round as it is written, not as it is stored. */
function round(value: number, digits: number): number {
  const scale = 10 ** Math.abs(Math.trunc(digits));
  const scaled = Math.abs(digits < 0 ? value / scale : value * scale);
  if (!Number.isFinite(scaled) || scaled >= 1e15) return value;
  const rounded = Math.sign(value) * Math.round(Number(scaled.toPrecision(15)));
  return digits < 0 ? rounded && rounded * scale : rounded / scale;
}

const divide: Operator = [7, (a, b) => (b === 0 ? undefined : a / b)];
const unequal: Operator = [4, (a, b) => Number(a !== b)];
const named = (apply: (a: number) => number | undefined): Operator => [9, apply];

const PREFIX = new Map(
  Object.entries<Operator>({
    "+": [10, (a) => a],
    "-": [10, (a) => -a],
    not: named((a) => Number(a === 0)),
    abs: named(Math.abs),
    ceil: named(Math.ceil),
    floor: named(Math.floor),
    trunc: named((a) => Math.trunc(a) || 0),
    exp: named(Math.exp),
    ln: named((a) => (a > 0 ? Math.log(a) : undefined)),
    sqrt: named((a) => (a >= 0 ? Math.sqrt(a) : undefined)),
    sin: named(Math.sin),
    cos: named(Math.cos),
    tan: named(Math.tan),
    asin: named((a) => (Math.abs(a) > 1 ? undefined : Math.asin(a))),
    acos: named((a) => (Math.abs(a) > 1 ? undefined : Math.acos(a))),
    atan: named(Math.atan),
  }),
);

const INFIX = new Map(
  Object.entries<Operator>({
    e: [10, (a, b) => a * 10 ** b],
    "^": [8, (a, b) => a ** b],
    "*": [7, (a, b) => a * b],
    "/": divide,
    div: divide,
    mod: [7, (a, b) => (Math.trunc(b) === 0 ? undefined : Math.trunc(a) % Math.trunc(b) || 0)],
    fmod: [7, (a, b) => (b === 0 ? undefined : a % b)],
    "+": [6, (a, b) => a + b],
    "-": [6, (a, b) => a - b],
    round: [5, round],
    "=": [4, (a, b) => Number(a === b)],
    "<>": unequal,
    "!=": unequal,
    "<": [4, (a, b) => Number(a < b)],
    ">": [4, (a, b) => Number(a > b)],
    "<=": [4, (a, b) => Number(a <= b)],
    ">=": [4, (a, b) => Number(a >= b)],
    and: [3, (a, b) => Number(a !== 0 && b !== 0)],
    or: [2, (a, b) => Number(a !== 0 || b !== 0)],
  }),
);

/** The value of an expression. It is undefined for an empty one, and a message for one that is in error. */
export type Result = number | undefined | string;

export function evaluate(written: string): Result {
  const text = written.replace(/&lt;|&gt;|&minus;|−/g, (sign) => (sign === "&lt;" ? "<" : sign === "&gt;" ? ">" : "-"));
  const values: number[] = [];
  /** The operators that wait for their right operand. An opening bracket is undefined. */
  const waiting: ({ operator: Operator; operands: 1 | 2 } | undefined)[] = [];

  /** Applies the waiting operators that bind at least as tightly, and returns whether all succeeded. */
  function reduce(precedence: number): boolean {
    for (let top = waiting.at(-1); top && top.operator[0] >= precedence; top = waiting.at(-1)) {
      waiting.pop();
      if (values.length < top.operands) return false;
      const [a, b] = values.splice(-top.operands);
      const value = top.operator[1](a, b);
      if (value === undefined) return false;
      values.push(value);
    }
    return true;
  }

  let wantsOperand = true;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    if (waiting.length > MAX_STACK) return "Stack exhausted";
    const word = match[2]?.toLowerCase();
    const value = word === undefined ? Number.parseFloat(match[1]) || 0 : CONSTANTS.get(word);
    const operator = (wantsOperand ? PREFIX : INFIX).get(word);
    if (wantsOperand && value !== undefined) {
      values.push(value);
      wantsOperand = false;
    } else if (wantsOperand && (operator || word === "(")) {
      waiting.push(operator && { operator, operands: 1 });
    } else if (word === ")") {
      if (!reduce(0) || waiting.length === 0) return "Unexpected closing bracket";
      waiting.pop();
      wantsOperand = false;
    } else if (operator) {
      if (!reduce(operator[0])) return "Invalid operand";
      waiting.push({ operator, operands: 2 });
      wantsOperand = true;
    } else {
      return "Unexpected word or character";
    }
  }
  if (!reduce(0)) return "Missing or invalid operand";
  return waiting.length > 0 ? "Unclosed bracket" : values[0];
}

/** Writes a number as PHP does: in 14 significant digits, and with an exponent if it is very large or very small. */
export function formatResult(result: Result): string {
  if (result === undefined) return "";
  if (typeof result === "string") return errorText(`Expression error: ${result}.`);
  if (Object.is(result, -0)) return "-0";
  if (Number.isInteger(result) && Math.abs(result) < 10 ** SIGNIFICANT_DIGITS) return String(result);
  if (!Number.isFinite(result)) return Number.isNaN(result) ? "NAN" : result > 0 ? "INF" : "-INF";
  const [digits, power] = result.toExponential(SIGNIFICANT_DIGITS - 1).split("e");
  if (Number(power) >= -4 && Number(power) < SIGNIFICANT_DIGITS) return String(Number(`${digits}e${power}`));
  return `${digits.replace(/(\.\d+?)0*$/, "$1")}E${power}`;
}
