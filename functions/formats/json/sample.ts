// Turns the first records of a JSON list into a sample of a table.
import type { Cells, RecordSample } from "../graph/records.ts";

/** So many keys are taken for the table's columns. */
const MAX_NAMES = 256;

export function sampleOf(file: string, records: Cells[]): RecordSample {
  const names = new Set(records.flatMap((record) => Object.keys(record).slice(0, MAX_NAMES)));
  return { file, names: [...names].slice(0, MAX_NAMES), records };
}
