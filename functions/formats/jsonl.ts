// The `jsonl` format: JSON Lines, with one link on each line as an object or an array.
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";
import type { Head, SplitFormat } from "./format.ts";
import { lineReader } from "./graph/line-reader.ts";
import { type Cells, isCells, nodeLayoutOf, type RecordSample, textOf } from "./graph/records.ts";
import { sampleOf } from "./json/sample.ts";
import { addRow, type RowLayout, rowLayoutOf } from "./table/record-links.ts";
import { SAMPLE_ROWS } from "./table/sample.ts";

/** Matches a whole number that is too long for a double, or Python's NaN. It also finds the escapes and quotes of strings. */
const ODD_NUMBER = /\\.|"|(?<![\d.eE+-])-?\d{16,400}(?![\d.eE])|NaN|-?Infinity/g;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Parses a line, and keeps a long number's digits as a string. Returns undefined unless it is an object or an array. */
function recordOf(line: string): Cells | undefined {
  let inString = false;
  function mend(match: string): string {
    if (match === '"') inString = !inString;
    if (inString || match === '"' || match[0] === "\\") return match;
    return /\d/.test(match) ? `"${match}"` : "null";
  }
  const value = (/\d{16}/.test(line) ? undefined : parsed(line)) ?? parsed(line.replace(ODD_NUMBER, mend));
  return isCells(value) ? value : undefined;
}

/** Neo4j's APOC exports each node as a record of this form, and after them each relationship with a start and an end. */
const isApocNode = (record: Cells): boolean => record.type === "node" && "id" in record && !("start" in record);

function linesOf({ bytes }: Head): string[] {
  return bytes
    .toString()
    .split("\n", SAMPLE_ROWS)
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

const nodeList: SplitFormat<RowLayout> = {
  labelsArePages: true,
  bytesPerLink: 40,
  recognises,
  prepare: (head) => nodeLayoutOf(sampleOfLines(head)),
  reader: (context) =>
    lineReader(context, (line, graph) => {
      const record = recordOf(line);
      if (!record) throw graph.syntaxError("JSON Lines", `${quoteInput(line)} is no whole record`);
      const { layout } = context;
      if (layout.kind === "links" && layout.source === "start" && isApocNode(record))
        graph.node(textOf(record.id), isCells(record.properties) ? textOf(record.properties.name) : undefined);
      else addRow(record, layout, graph);
    }),
};

export const format: SplitFormat<RowLayout> = {
  ...nodeList,
  takes: ["columns", "weights"],
  nodeList,
  prepare(head, options, note) {
    const sample = sampleOfLines(head);
    const isApoc = isApocNode(sample.records[0]) && Array.isArray(sample.records[0].labels);
    return rowLayoutOf(isApoc ? { ...sample, names: ["start", "end"] } : sample, options, note);
  },
};
