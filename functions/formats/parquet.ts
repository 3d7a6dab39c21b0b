// The `parquet` format: a table of links, read with hyparquet. A row group belongs to the split in which it starts, and
// only the columns that hold the links are decoded.
import type { AsyncBuffer, FileMetaData, RowGroup } from "hyparquet";
import { BadInput, messageOf } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { quoteInput } from "../base/wording.ts";
import { corruptFault } from "../codecs/errors.ts";
import type { Seekable } from "../codecs/member.ts";
import type { Head, SeekingFormat } from "./format.ts";
import { GraphBuilder } from "./graph/builder.ts";
import {
  addRecord,
  type Cells,
  linkLayoutOf,
  namesIn,
  nodeLayoutOf,
  type RecordLayout,
  type RecordSample,
} from "./graph/records.ts";

/** The columns are chosen from so many rows of so many columns. */
const SAMPLE_ROWS = 300;
const SAMPLE_COLUMNS = 4;

/** A file whose failures to parse are faults, and whose failures to be read are passed on as they are. */
class ParquetFile implements AsyncBuffer {
  readonly byteLength: number;
  private failure: { error: unknown } | undefined;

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
    return this.parse("has a damaged Parquet footer", async (library) => library.parquetMetadataAsync(this));
  }

  rows(metadata: FileMetaData, columns: string[], rowStart: number, rowEnd: number): Promise<Cells[]> {
    return this.parse(`cannot be decoded from row ${rowStart + 1} on`, async (library) => {
      const { compressors } = await import("hyparquet-compressors");
      const rows = await library.parquetReadObjects({ file: this, metadata, columns, rowStart, rowEnd, compressors });
      if (rows.length !== rowEnd - rowStart) throw new Error("rows are missing");
      return rows;
    });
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

/** Returns the byte at which a row group starts. Writers differ in whether they fill in its own `file_offset`. */
function startOf({ columns: [first] }: RowGroup): number {
  return Number(first?.meta_data?.dictionary_page_offset || first?.meta_data?.data_page_offset || 0);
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
    const names = (await import("hyparquet")).parquetSchema(metadata).children.map(({ element }) => element.name);
    const count = Math.min(SAMPLE_ROWS, Number(metadata.num_rows));
    return {
      file: name,
      names,
      records: count > 0 ? await file.rows(metadata, names.slice(0, SAMPLE_COLUMNS), 0, count) : [],
    };
  } catch (error) {
    if (error instanceof Fault) throw new BadInput(`${name} ${error.message}.\nDownload it again.`);
    throw error;
  }
}

const nodeList: SeekingFormat<RecordLayout> = {
  labelsArePages: true,
  bytesPerLink: 5,
  recognises: ({ bytes }) => /^PAR1[^ -~\t\r\n]/.test(bytes.toString("latin1", 0, 5)),
  prepare: async (head) => nodeLayoutOf(await sampleOf(head)),

  async readRange(bytes, start, end, context) {
    const file = new ParquetFile(bytes);
    const metadata = await file.metadata();
    const graph = new GraphBuilder(context);
    const starts = metadata.row_groups.map((group) => Math.max(0, Math.min(startOf(group), bytes.size - 1)));
    let [firstRow, bytesRead] = [0, 0];
    for (const [index, group] of metadata.row_groups.entries()) {
      const [rowStart, rowEnd] = [firstRow, firstRow + Number(group.num_rows)];
      firstRow = rowEnd;
      if (starts[index] < start || starts[index] >= end || rowEnd === rowStart) continue;
      bytesRead += (starts[index + 1] ?? bytes.size) - starts[index];
      const rows = await file.rows(metadata, namesIn(context.layout), rowStart, rowEnd).catch((error: unknown) => {
        if (!(error instanceof Fault)) throw error;
        context.damage(error);
        return [];
      });
      for (const [row, record] of rows.entries()) addRecord(record, context.layout, graph, rowStart + row + 1);
    }
    if (firstRow !== Number(metadata.num_rows))
      throw new Fault(corruptFault("has row groups that do not add up to its rows"));
    return bytesRead;
  },
};

export const format: SeekingFormat<RecordLayout> = {
  ...nodeList,
  takes: ["columns", "weights"],
  nodeList,
  prepare: async (head, options, note) => linkLayoutOf(await sampleOf(head), options, note),
};
