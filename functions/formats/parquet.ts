// The `parquet` format: a table of links, read with hyparquet. A row group belongs to the split in which it starts, and
// only the columns that hold the links are decoded.
import type { AsyncBuffer, ColumnMetaData, FileMetaData, RowGroup } from "hyparquet";
import { sum } from "../base/arrays.ts";
import { BadInput, messageOf } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { quoteInput } from "../base/wording.ts";
import { corruptFault } from "../codecs/errors.ts";
import type { Seekable } from "../codecs/member.ts";
import type { Head, SeekingFormat } from "./format.ts";
import { GraphBuilder } from "./graph/builder.ts";
import { type Cells, nodeLayoutOf, type RecordSample } from "./graph/records.ts";
import { columnNames, keepDigits, type Mend } from "./parquet/columns.ts";
import { usualColumns } from "./table/column-names.ts";
import { INFERRED_COLUMNS } from "./table/infer-columns.ts";
import { addRow, cellsRead, type RowLayout, rowLayoutOf } from "./table/record-links.ts";
import { EVIDENCE_ROWS, SAMPLE_ROWS } from "./table/sample.ts";

/** A file whose failures to parse are faults, and whose failures to be read are passed on as they are. */
class ParquetFile implements AsyncBuffer {
  readonly byteLength: number;
  /** The table's columns, and the byte at which each row group starts. `metadata` fills them in. */
  names: string[] = [];
  starts: number[] = [];
  private failure: { error: unknown } | undefined;
  private mend: Mend = () => {};

  constructor(private readonly file: Seekable) {
    this.byteLength = file.size;
  }

  async slice(start: number, end = this.byteLength): Promise<ArrayBuffer> {
    if (!(start >= 0 && start <= end)) throw new RangeError("an offset lies outside the file");
    try {
      return new Uint8Array(await this.file.read(start, end)).buffer;
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  metadata(): Promise<FileMetaData> {
    return this.parse("has a damaged Parquet footer", async (library) => {
      const metadata = await library.parquetMetadataAsync(this);
      const columns = library.parquetSchema(metadata).children.map(({ element }) => element);
      if (columns.some(({ name }) => typeof name !== "string")) throw new Error("a column has no name");
      this.mend = keepDigits(columns);
      this.names = columnNames(columns, metadata);
      const rows = metadata.row_groups.map((group) => Number(group.num_rows));
      if (!rows.every((count) => count >= 0) || sum(rows) !== Number(metadata.num_rows))
        throw new Error("the row groups do not add up to the rows");
      this.starts = metadata.row_groups.map((group) =>
        Math.max(0, Math.min(startOf(group.columns[0]?.meta_data), this.byteLength - 1)),
      );
      return metadata;
    });
  }

  /** Decodes the first `count` rows of a row group, whose first row is `firstRow` in the file. */
  rows(metadata: FileMetaData, group: RowGroup, columns: string[], firstRow: number, count: number): Promise<Cells[]> {
    return this.parse(`cannot be decoded from row ${firstRow + 1} on`, async (library) => {
      const { compressors } = await import("hyparquet-compressors");
      const rows = await library.parquetReadObjects({
        file: await this.withCheckedChunks(group, columns),
        metadata: { ...metadata, row_groups: [group], num_rows: group.num_rows },
        columns,
        rowEnd: count,
        compressors,
        utf8: false,
      });
      if (rows.length !== count) throw new Error("rows are missing");
      for (const row of rows) this.mend(row, columns);
      return rows;
    });
  }

  /** Reads and checks the columns' chunks. The result serves them from memory, so that none is read twice. */
  private async withCheckedChunks(group: RowGroup, columns: string[]): Promise<AsyncBuffer> {
    const { checkPages } = await import("./parquet/check-pages.ts");
    const chunks = new Map<string, ArrayBuffer>();
    for (const { meta_data: column } of group.columns) {
      if (!column || !columns.includes(column.path_in_schema[0])) continue;
      const start = startOf(column);
      const end = start + Number(column.total_compressed_size);
      const chunk = await this.slice(start, end);
      checkPages(chunk, column);
      chunks.set(`${start}-${end}`, chunk);
    }
    return {
      byteLength: this.byteLength,
      slice: (start, end) => chunks.get(`${start}-${end}`) ?? this.slice(start, end),
    };
  }

  private async parse<Result>(
    what: string,
    run: (library: typeof import("hyparquet")) => Promise<Result>,
  ): Promise<Result> {
    const library = await import("hyparquet");
    try {
      return await run(library);
    } catch (error) {
      if (this.failure) throw this.failure.error;
      throw new Fault({ ...corruptFault(what), why: `the reader says ${quoteInput(messageOf(error))}` });
    }
  }
}

/** Returns the byte at which a column chunk starts. Writers differ in whether they fill in its own `file_offset`. */
function startOf(column: ColumnMetaData | undefined): number {
  return Number(column?.dictionary_page_offset || column?.data_page_offset || 0);
}

async function sampleOf({ name, file: bytes }: Head): Promise<RecordSample> {
  if (!bytes) throw new BadInput(`${name} is not a Parquet file.\nLeave out --format.`);
  if (Buffer.from(await bytes.read(Math.max(0, bytes.size - 4), bytes.size)).toString() !== "PAR1" || bytes.size < 12)
    throw new BadInput(
      `${name} ends without the footer of a Parquet file: the download is probably incomplete.\nDownload it again.`,
    );
  const file = new ParquetFile(bytes);
  try {
    const metadata = await file.metadata();
    const { names } = file;
    const usual = usualColumns(names);
    const sampled = names.filter(
      (column, index) =>
        /^(type|directed)$/i.test(column) || (usual ? index === usual.source : index < INFERRED_COLUMNS),
    );
    const records: Cells[] = [];
    for (const group of metadata.row_groups) {
      const count = Math.min(EVIDENCE_ROWS, Number(group.num_rows));
      if (count > 0) records.push(...(await file.rows(metadata, group, sampled, records.length, count)));
      if (records.length >= SAMPLE_ROWS) break;
    }
    return { file: name, names, records };
  } catch (error) {
    if (error instanceof Fault) throw new BadInput(`${name} ${error.message}.\nDownload it again.`);
    throw error;
  }
}

const nodeList: SeekingFormat<RowLayout> = {
  labelsArePages: true,
  bytesPerLink: 5,
  recognises: ({ bytes }) => /^PAR1[^ -~\t\r\n]/.test(bytes.toString("latin1", 0, 5)),
  prepare: async (head) => nodeLayoutOf(await sampleOf(head)),

  async readRange(bytes, start, end, context) {
    const file = new ParquetFile(bytes);
    const metadata = await file.metadata();
    const graph = new GraphBuilder(context);
    const { starts } = file;
    let [firstRow, bytesRead] = [0, 0];
    for (const [index, group] of metadata.row_groups.entries()) {
      const [rowStart, rowEnd] = [firstRow, firstRow + Number(group.num_rows)];
      firstRow = rowEnd;
      if (starts[index] < start || starts[index] >= end || rowEnd === rowStart) continue;
      bytesRead += (starts[index + 1] ?? bytes.size) - starts[index];
      const rows = await file
        .rows(metadata, group, cellsRead(context.layout), rowStart, rowEnd - rowStart)
        .catch((error: unknown) => {
          if (!(error instanceof Fault)) throw error;
          context.damage(error);
          return [];
        });
      for (const [row, record] of rows.entries()) addRow(record, context.layout, graph, rowStart + row + 1);
    }
    return bytesRead;
  },
};

export const format: SeekingFormat<RowLayout> = {
  ...nodeList,
  takes: ["columns", "weights"],
  nodeList,
  prepare: async (head, options, note) => rowLayoutOf(await sampleOf(head), options, note),
};
