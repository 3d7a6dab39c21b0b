// The `jsonl` format: JSON Lines, with one link on each line as an object or an array.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import type { Head, SplitFormat } from "./format.ts";
import { lineReader } from "./graph/line-reader.ts";
import {
  addRecord,
  type Cells,
  isCells,
  linkLayoutOf,
  nodeLayoutOf,
  type RecordLayout,
  type RecordSample,
} from "./graph/records.ts";
import { sampleOf } from "./json/sample.ts";

/** Matches a string, or a whole number with too many digits for a double. */
const STRING_OR_LONG_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])(-?\d{16,})(?![\d.eE])/g;

/** Parses a line, and keeps a long number's digits as a string. Returns undefined unless it is an object or an array. */
function recordOf(line: string): Cells | undefined {
  try {
    const value: unknown = JSON.parse(line);
    if (!isCells(value)) return undefined;
    if (!Object.values(value).some((cell) => typeof cell === "number" && Math.abs(cell) >= 2 ** 53)) return value;
    return JSON.parse(line.replace(STRING_OR_LONG_NUMBER, (all, digits) => (digits ? `"${digits}"` : all)));
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function linesOf({ bytes }: Head): string[] {
  return bytes
    .toString()
    .split("\n", 300)
    .map((line) => line.trim())
    .filter(Boolean);
}

/** One line alone may be a whole graph, which is left to `json`. */
function recognises(head: Head): boolean {
  if (!/^\s*[[{]/.test(head.bytes.toString("latin1", 0, 256))) return false;
  const [first, second] = linesOf(head);
  const record = recordOf(first);
  return record !== undefined && (second !== undefined || !Object.values(record).some(isCells));
}

function sampleOfLines(head: Head): RecordSample {
  const records = linesOf(head).map(recordOf).filter(isCells);
  if (records.length > 0) return sampleOf(head.name, records);
  throw new BadInput(`${head.name} has no JSON record on a line of its own.\nLeave out --format.`);
}

const nodeList: SplitFormat<RecordLayout> = {
  labelsArePages: true,
  bytesPerLink: 40,
  recognises,
  prepare: (head) => nodeLayoutOf(sampleOfLines(head)),
  reader: (context) =>
    lineReader(context, (line, graph) => {
      const record = recordOf(line);
      if (!record) throw graph.syntaxError("JSON Lines", `${quoteInput(line)} is no whole record`);
      addRecord(record, context.layout, graph);
    }),
};

export const format: SplitFormat<RecordLayout> = {
  ...nodeList,
  takes: ["columns", "weights"],
  nodeList,
  prepare: (head, options, note) => linkLayoutOf(sampleOfLines(head), options, note),
};
