// Passes the rows of one whole SQL text to a sink, and turns its faults into messages that name the file and the place.
import { Fault } from "../base/fault.ts";
import type { Options } from "../base/options.ts";
import type { Piece } from "../codecs/piece.ts";
import { SqlReader } from "../formats/sql/reader.ts";
import type { TableSink } from "../formats/sql/row-handlers.ts";
import { damageError, faultError, faultMessage } from "../inputs/fault-message.ts";
import { Feeder } from "../inputs/feeder.ts";
import type { SqlText } from "./wiki-graph.ts";

export interface SqlTextContext {
  options: Options;
  sink: TableSink;
  /** Counts a fact about the dump, as `ReaderContext.tally` does. */
  tally(name: string): void;
  /** Takes the message for damage that `--allow-partial` lets pass. */
  warn(message: string): void;
}

/** Reads the text from `pieces`, and yields after each piece. */
export async function* readSqlText(
  { text, layout }: SqlText,
  pieces: AsyncIterable<Piece>,
  { options, sink, tally, warn }: SqlTextContext,
): AsyncIterable<void> {
  const damage = (fault: Fault): void => {
    const { record } = feeder.withByteOffset(fault);
    // The reader counts bytes in the inflated text, and gzip counts them in the file.
    const within = fault.record.index === undefined ? undefined : text;
    if (!options.allowPartial) throw damageError(text.name, record, within);
    warn(faultMessage(text.name, record, within));
  };
  const reader = new SqlReader({ layout, options, first: true, aligned: true, damage, tally }, sink);
  const feeder: Feeder = new Feeder(reader, { first: true, truncated: text.truncated, damage }, text.codec !== "bz2");
  try {
    for await (const piece of pieces) {
      feeder.push(piece);
      yield;
    }
    feeder.end();
  } catch (error) {
    throw error instanceof Fault ? faultError(text.name, feeder.withByteOffset(error).record, text) : error;
  }
}
