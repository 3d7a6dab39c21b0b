// Reads a JSON array of records. Its first records show whether it is a table, or the rows of a square matrix.
import { FinalDamage } from "../../base/fault.ts";
import { formatCount, quoteInput } from "../../base/wording.ts";
import { pagesUpTo, shortfallFault } from "../declared-counts.ts";
import type { GraphBuilder } from "../graph/builder.ts";
import { addRecord, type Cells, isCells, type RecordLayout, textOf } from "../graph/records.ts";
import { isMatrix } from "../matrix/evidence.ts";
import { SAMPLE_ROWS } from "../table/sample.ts";
import { streamJson } from "./stream.ts";

export interface RecordReader {
  /** `row` counts from 1. */
  add(record: Cells, row: number): void;
  end?(rows: number): void;
}

export function tableReader(layout: RecordLayout, graph: GraphBuilder): RecordReader {
  return { add: (record, row) => addRecord(record, layout, graph, row) };
}

function isNumbers(record: unknown): record is number[] {
  return Array.isArray(record) && record.every((cell) => typeof cell === "number");
}

/** Returns a reader if the records are a matrix's rows. Throws if they seem to be lists of neighbours. */
export function matrixReader(records: unknown[], graph: GraphBuilder): RecordReader | undefined {
  if (!records.every(isNumbers)) return undefined;
  const size = records[0].length;
  if (records.some((record) => record.length !== size)) {
    const remedy = "If each is a link, pass --columns 1,2. If each lists a page's targets, write them as pairs.";
    throw graph.fault("is no list of links", "its arrays of numbers differ in length", remedy);
  }
  if (
    !isMatrix(
      records.map((record) => record.map(textOf)),
      true,
    )
  )
    return undefined;
  graph.requireValueAsWeight();
  graph.note(
    "read as a square matrix: a cell that is not 0 is a link from its row to its column, and the pages are numbered from 1 (--columns 1,2 reads a link from each row)",
  );
  graph.declare(pagesUpTo(size));
  return {
    add(record: unknown, row) {
      if (!isNumbers(record) || record.length !== size || row > size) {
        const why = `it has ${formatCount(size, "column")}, and row ${row} does not fit: ${quoteInput(JSON.stringify(record))}`;
        throw graph.fault("is no square matrix", why, "If each row is a link, pass --columns 1,2.");
      }
      for (const [column, cell] of record.entries())
        if (cell !== 0) graph.link(graph.numberedNode(row), graph.numberedNode(column + 1), cell, "directed");
    },
    end(rows) {
      if (rows < size) throw new FinalDamage(shortfallFault(rows, size, "row"));
    },
  };
}

/** `choose` gets the first records, and returns the reader of them all. */
export async function readArray(
  texts: AsyncIterable<string>,
  graph: GraphBuilder,
  choose: (records: Cells[]) => RecordReader,
): Promise<void> {
  let reader: RecordReader | undefined;
  let rows = 0;
  const first: Cells[] = [];
  function addFirst(): void {
    const records = first.splice(0);
    graph.place.byte = undefined;
    reader = choose(records);
    for (const [index, record] of records.entries()) reader.add(record, index + 1);
  }
  try {
    await streamJson(texts, graph, ["$.*"], {
      value(value) {
        const record = isCells(value) ? value : { 0: value };
        rows++;
        if (reader) reader.add(record, rows);
        else if (first.push(record) === SAMPLE_ROWS) addFirst();
      },
    });
  } finally {
    if (first.length > 0) addFirst();
  }
  reader?.end?.(rows);
}
