// Decides whether gzipped SQL is parsed where it lies, or unpacked first. The step `survey` and the estimate both ask.
import type { Options } from "../base/options.ts";
import type { Survey } from "../inputs/survey.ts";
import { joinsInMemory, type SqlFile } from "../wiki-graphs/join-size.ts";
import { isTooLongToUnpack } from "./stream-limit.ts";

/** SQL stays in place if its join fits into `memory` bytes, or if a Lambda could not unpack one of its files in time. */
export function leavesSqlInPlace(
  { streams, texts }: Pick<Survey, "streams" | "texts">,
  options: Options,
  { memory, onStack }: { memory: number; onStack: boolean },
): boolean {
  const sql = streams.filter(({ sqlTable }) => sqlTable !== undefined);
  const files = [
    ...sql.map(({ size, sqlTable = "" }): SqlFile => ({ size, table: sqlTable, codec: "gzip" })),
    ...texts.map(({ size, codec }): SqlFile => ({ size, table: "", codec })),
  ];
  return joinsInMemory(files, options, memory) || (onStack && sql.some(isTooLongToUnpack));
}
