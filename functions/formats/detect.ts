// Detects the format of an input from the heads of its texts.
import { BadInput } from "../base/errors.ts";
import { FORMAT_NAMES, type FormatName } from "../base/format-names.ts";
import { quoteInput } from "../base/wording.ts";
import type { Head } from "./format.ts";
import { loadFormat } from "./registry.ts";

/** Returns the first format that recognises the head, if any does. */
export async function recogniseFormat(head: Head): Promise<FormatName | undefined> {
  for (const name of FORMAT_NAMES) if ((await loadFormat(name)).recognises(head)) return name;
  return undefined;
}

/** Returns the format that all the texts share. Throws `BadInput` if one is in no known format, or if they differ. */
export async function detectFormat(heads: readonly Head[]): Promise<FormatName> {
  const found = new Map<FormatName, string>();
  for (const head of heads) {
    const name = await recogniseFormat(head);
    if (!name) {
      const [start] = head.bytes
        .toString("utf8", 0, 400)
        .trim()
        .split(/[\r\n]/);
      throw new BadInput(
        `${head.name} is in no format that dumprank recognises: it starts with ${quoteInput(start)}, and is neither a dump nor a table with a source and a target column.\nIf it is one of ${FORMAT_NAMES.join(", ")}, name it with --format.`,
      );
    }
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
