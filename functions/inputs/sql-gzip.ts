// Recognises gzipped SQL dumps among the inputs, so that they can be parsed while they are inflated.
import type { Options } from "../base/options.ts";
import { inflateStart } from "../codecs/gzip.ts";
import { recogniseFormat } from "../formats/detect.ts";
import { contentOf, isPlainText } from "./content.ts";
import type { Survey } from "./survey.ts";
import type { Text } from "./text.ts";

/** Returns the first table of the SQL dump that starts with these gzip bytes, or undefined if they hold something else. */
export async function sqlTableInGzip(
  head: Buffer,
  format: Options["format"],
  encoding: string | undefined,
): Promise<string | undefined> {
  if (format !== "auto" && format !== "sql") return undefined;
  const bytes = inflateStart(head);
  if (!isPlainText(contentOf(bytes, encoding))) return undefined;
  if ((await recogniseFormat({ name: "", bytes, whole: false })) !== "sql") return undefined;
  return (await import("../formats/sql.ts")).firstTableIn(bytes);
}

/** Returns the survey with its gzipped SQL dumps as texts, which need no task of `unpack`. */
export function withSqlInPlace(survey: Survey): Survey {
  const texts = survey.streams.flatMap(({ name, size, from, sqlTable }): Text[] =>
    sqlTable !== undefined && "source" in from ? [{ name, size, where: { source: from.source }, codec: "gzip" }] : [],
  );
  return {
    ...survey,
    texts: [...survey.texts, ...texts],
    streams: survey.streams.filter(({ sqlTable }) => sqlTable === undefined),
  };
}
