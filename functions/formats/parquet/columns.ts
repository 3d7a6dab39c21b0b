// Gives a Parquet table's columns the order and the values that its writer meant.
import { isUtf8 } from "node:buffer";
import type { FileMetaData, SchemaElement } from "hyparquet";

/** Turns the raw bytes in some cells of a row into text, in place. */
export type Mend = (row: Record<string, unknown>, columns: string[]) => void;

/** Returns the columns' names. pandas stores a data frame's index last, though it comes first, and may be only row numbers. */
export function columnNames(columns: SchemaElement[], { key_value_metadata }: FileMetaData): string[] {
  const pandas = key_value_metadata?.find(({ key }) => key === "pandas")?.value ?? "";
  const index = /"index_columns": ?\[("[^\]]*)\]/.exec(pandas)?.[1] ?? "";
  const names = columns.map(({ name }) => name).filter((name) => !/^__index_level_\d+__$/.test(name));
  const isIndex = (name: string): boolean => index.includes(JSON.stringify(name));
  return [...names.filter(isIndex), ...names.filter((name) => !isIndex(name))];
}

/**
 * hyparquet rounds a decimal to a double, which would merge long ids, and warehouses store every integer as a decimal. So
 * this takes that type off the columns of whole numbers. The result decodes those, and binary ids such as hashes.
 */
export function keepDigits(columns: SchemaElement[]): Mend {
  const integers = columns.filter(({ converted_type, scale }) => converted_type === "DECIMAL" && !scale);
  for (const column of integers) Object.assign(column, { converted_type: undefined, logical_type: undefined });
  const isInteger = new Set(integers.map(({ name }) => name));
  return (row, names) => {
    for (const name of names) {
      const cell = row[name];
      if (!(cell instanceof Uint8Array)) continue;
      const bytes = Buffer.from(cell.buffer, cell.byteOffset, cell.length);
      if (isInteger.has(name)) row[name] = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString("hex")}`));
      else row[name] = bytes.toString(isUtf8(bytes) && !bytes.includes(0) ? "utf8" : "hex");
    }
  };
}
