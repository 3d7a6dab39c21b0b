// Detects the format of an input from the heads of its texts.
import { BadInput } from "../base/errors.ts";
import { FORMAT_NAMES, type FormatName } from "../base/format-names.ts";
import type { Options } from "../base/options.ts";
import { quoteInput } from "../base/wording.ts";
import type { Head } from "./format.ts";
import { loadFormat } from "./registry.ts";

/** Returns the first format that recognises the head, if any does. */
export async function recogniseFormat(head: Head, options?: Options): Promise<FormatName | undefined> {
  for (const name of FORMAT_NAMES) {
    const format = await loadFormat(name);
    if (!(options?.columns && format.looksLikeTable) && format.recognises(head)) return name;
  }
  return undefined;
}

async function refuseUnknown(head: Head): Promise<never> {
  (await import("./table/not-a-table.ts")).refuseOtherKind(head);
  const [start] = head.bytes
    .toString("utf8", 0, 400)
    .trim()
    .split(/[\r\n]/);
  throw new BadInput(
    `${head.name} is in no format that dumprank recognises: it starts with ${quoteInput(start)}, and is neither a dump nor a table with a source and a target column.\n` +
      "If it lists a graph's pages, pass it with --nodes beside the file of links. Otherwise name its format with --format.",
  );
}

/** Returns the format that all the texts share. Throws `BadInput` if one is in no known format, or if they differ. */
export async function detectFormat(heads: readonly Head[], options: Options): Promise<FormatName> {
  const found = new Map<FormatName, string>();
  for (const head of heads) {
    const name = (await recogniseFormat(head, options)) ?? (await refuseUnknown(head));
    if (!found.has(name)) found.set(name, head.name);
  }
  const [[format, file], other] = found;
  if (other) {
    throw new BadInput(
      `${file} is in the format ${format} and ${other[1]} in ${other[0]}, which cannot make one graph.\nGive the files of one format.`,
    );
  }
  return format;
}

/** Returns the format in whose syntax a list of nodes is written. */
export async function detectNodeListFormat(head: Head): Promise<FormatName> {
  const name = (await recogniseFormat(head)) ?? "edges";
  const { nodeList, looksLikeTable } = await loadFormat(name);
  if (nodeList) return name;
  if (looksLikeTable) return "edges";
  throw new BadInput(
    `${head.name} is in the format ${name}, and --nodes takes a table.\nGive rows of an id and perhaps a label, as CSV, TSV, xlsx, JSON Lines or Parquet.`,
  );
}
