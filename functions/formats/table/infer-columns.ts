// Judges from a table's values which columns hold the links, where no header says so. The main evidence is that the two
// ends of links share labels, because most pages are both a source and a target, whereas an index, a date or the kind of
// link shares none with them.
import { describeColumn, RELATION_NAME } from "./column-names.ts";
import { fraction } from "./sample.ts";
import { isNumber } from "./weights.ts";

/** Matches a date, with or without a time. */
export const DATE = /^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?\/\d\d?\/\d\d)([T ]\d\d?:\d\d.*)?$/;

const INDEX_NAME = /^((edge|link|row)[ _]?)?(id|index|idx|row|nr|no|number|#)$/i;
/** A column of this name is no link's end, or makes its table a list of pages that each point to another. */
const NOT_AN_END = /weight|count|score|rating|value|depth|level|parent/i;
/** Seconds or milliseconds since 1970, for the years 2001 to 2033. */
const UNIX_TIME = /^1\d{9}(\d{3})?(\.\d+)?$/;

/** The links are looked for among so many columns. */
export const INFERRED_COLUMNS = 8;

/** The sampled values of one column. */
class Column {
  readonly values: string[];
  readonly distinct: Set<string>;
  readonly name: string;

  constructor(
    readonly index: number,
    names: string[],
    rows: string[][],
  ) {
    this.name = names[index] ?? "";
    this.values = rows.map((row) => row[index] ?? "").filter(Boolean);
    this.distinct = new Set(this.values);
  }

  get shown(): string {
    return describeColumn(this.name, this.index);
  }

  /** The first value may be a header that was not recognised, so nine in ten suffice. */
  has(pattern: { test(value: string): boolean }): boolean {
    return fraction(this.values, (value) => pattern.test(value)) >= 0.9;
  }

  get isText(): boolean {
    return fraction(this.values, isNumber) < 0.5;
  }

  get countsUp(): boolean {
    return this.values.length > 2 && this.values.every((value, row) => Number(value) === Number(this.values[0]) + row);
  }

  /** Returns the share of the smaller column's distinct values that the other has too. */
  overlap(other: Column): number {
    const [few, many] = this.distinct.size < other.distinct.size ? [this, other] : [other, this];
    return fraction([...few.distinct], (value) => many.distinct.has(value));
  }

  /** Returns the share of both columns' distinct values that each has (Jaccard's index). */
  likeness(other: Column): number {
    const all = new Set([...this.distinct, ...other.distinct]).size;
    return (this.distinct.size + other.distinct.size - all) / Math.max(all, 1);
  }

  /** Returns whether both columns use nearly the same set of many values over and over, as no weights would by chance. */
  isTwinOf(other: Column): boolean {
    return this.distinct.size >= 15 && this.values.length >= 3 * this.distinct.size && this.likeness(other) >= 0.7;
  }
}

/** A reading of the table. If it is not `clear`, the first two columns could well be right. */
export interface Reading {
  source: number;
  target: number;
  /** The evidence, as a clause. */
  why: string;
  clear: boolean;
}

/** Tries the reading in which the first column is an index or a date, and the link follows it. */
function afterFirst([first, second, third]: Column[]): Reading | undefined {
  const reading = (why: string, clear: boolean): Reading => ({
    source: second.index,
    target: third.index,
    why: `${first.shown} ${why}`,
    clear,
  });
  if (first.has(DATE)) return second.has(DATE) || third.has(DATE) ? undefined : reading("holds dates", true);
  const overlap = second.overlap(third);
  if (overlap === 0 || [second, third].some(({ name }) => NOT_AN_END.test(name))) return undefined;
  if (first.has(UNIX_TIME) && !second.has(UNIX_TIME)) return reading("holds times", true);
  const areLabels = (second.isText && third.isText) || second.isTwinOf(third);
  if (first.countsUp) return reading("numbers the rows", areLabels || INDEX_NAME.test(first.name));
  if (first.overlap(second) > 0 || overlap < 0.3) return undefined;
  return reading("shares no label with the next two, which share many", areLabels && !first.isText);
}

/** Tries the reading in which the second column is the kind of link. */
function aroundSecond([first, second, third]: Column[]): Reading | undefined {
  const kinds = second.distinct.size;
  if (!second.isText || second.overlap(first) > 0.1 || second.overlap(third) > 0.1) return undefined;
  const reading = (clear: boolean): Reading => ({
    source: first.index,
    target: third.index,
    why: `${second.shown} looks like the kind of link`,
    clear,
  });
  const overlap = first.overlap(third);
  const repeats = kinds < second.values.length && (kinds < third.distinct.size || kinds <= second.values.length / 2);
  // Wikidata's properties are P and a number.
  if (second.has(/^P\d+$/) && first.has(/^Q\d+$/) && third.has(/^Q\d+$/)) return reading(true);
  if (overlap === 0 || !repeats)
    return third.isText && kinds <= Math.min(first.distinct.size, third.distinct.size) / 10
      ? reading(false)
      : undefined;
  if (second.name) return RELATION_NAME.test(second.name) ? reading(true) : third.isText ? reading(false) : undefined;
  // Small counts in the third column would also equal some numbered sources.
  if (third.isText) return reading(true);
  return kinds <= third.distinct.size / 3 && !first.isText ? reading(kinds <= first.distinct.size / 3) : undefined;
}

/** Tries the reading in which the second column is the link's weight. Whole numbers there could also be pages. */
function aroundWeight([first, second, third]: Column[]): Reading | undefined {
  const isApart = second.overlap(first) <= 0.1 && second.overlap(third) <= 0.1;
  if (!second.has({ test: isNumber }) || !isApart || first.overlap(third) < 0.3) return undefined;
  const hasFractions = fraction(second.values, (value) => !Number.isInteger(Number(value))) > 0.5;
  if (!hasFractions && !(first.isText && third.isText)) return undefined;
  const why = `${second.shown} holds numbers between two columns that share labels`;
  return { source: first.index, target: third.index, why, clear: hasFractions || NOT_AN_END.test(second.name) };
}

/**
 * Tries the reading in which the first two columns are one thing's id and name, as in a list of flights that starts with
 * the airline. Read as links, they would be pairs of which no two touch.
 */
function afterIdAndName(columns: Column[], rows: string[][]): Reading | undefined {
  const [first, second] = columns;
  const pairs = new Set(rows.map((row) => `${row[first.index]}\n${row[second.index]}`)).size;
  const isOneToOne = 0.9 * pairs <= Math.min(first.distinct.size, second.distinct.size);
  if (pairs < 2 || pairs > rows.length / 2 || !isOneToOne || first.overlap(second) > 0) return undefined;
  const ends = columns.filter(({ distinct, name }) => distinct.size >= 5 && !NOT_AN_END.test(name));
  const candidates = ends.flatMap((source, at) =>
    ends.slice(at + 1).map((target) => ({ source, target, likeness: source.likeness(target) })),
  );
  const best = Math.max(...candidates.map(({ likeness }) => likeness));
  const found = candidates.find(
    ({ source, target, likeness }) => likeness >= 0.9 * best && source.overlap(target) >= 0.5,
  );
  const why = `${first.shown} and ${second.shown} always go together, like an id and a name`;
  return found && { source: found.source.index, target: found.target.index, why, clear: true };
}

/** Returns a reading other than the first two of the `used` columns, if the values suggest one. */
export function inferColumns(used: number[], names: string[], rows: string[][]): Reading | undefined {
  if (used.length < 3 || rows.length < 2) return undefined;
  const columns = used.slice(0, INFERRED_COLUMNS).map((index) => new Column(index, names, rows));
  const numberedTriple = columns.length > 3 && columns[0].countsUp ? aroundSecond(columns.slice(1)) : undefined;
  const readings = [
    afterFirst(columns),
    aroundSecond(columns),
    aroundWeight(columns),
    numberedTriple,
    afterIdAndName(columns, rows),
  ];
  return readings.find((reading) => reading?.clear) ?? readings.find(Boolean);
}
