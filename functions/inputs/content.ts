// Classifies a file by its first bytes, and words the errors for files that hold no data.

import { BadInput } from "../base/errors.ts";
import { Fault } from "../base/fault.ts";
import { quoteInput } from "../base/wording.ts";
import { decodeBz2Stream } from "../codecs/bz2/index.ts";
import { type Container, containerOf } from "../codecs/container.ts";
import { type Chunks, Cursor } from "../codecs/cursor.ts";
import { declaredEncoding, evidentEncoding, standardEncodingName, UTF8 } from "../codecs/encoding.ts";
import type { Skipped } from "./findings.ts";
import { looksLikeHtml } from "./html-page.ts";
import { showsCodePage } from "./legacy-text.ts";
import { FROM_MARKDOWN, whyUnread } from "./unread-kinds.ts";

/** How many bytes of a file `contentOf` needs. */
export const SNIFF_BYTES = 2 ** 13;

/** Matches the start of a Parquet, a WARC or an ARC file. */
const BINARY_FORMAT = /^(PAR1[^ -~\t\r\n]|WARC\/\d\.\d+\r?\n|filedesc:\/\/)/;

/**
 * What a file holds. "page" is an HTML page, "packed" is a compressed file or an archive, and "binary" is a binary format
 * that dumprank reads.
 */
export type Content =
  | { kind: "empty" | "page" | "binary" }
  | { kind: "packed"; container: Container }
  /** `assumed` says that nothing names the encoding, so that the text may yet prove to be in a legacy code page. */
  | { kind: "text"; encoding: string; assumed?: true }
  /** `problem` is the rest of a message that starts with the file's name. */
  | { kind: "unreadable"; problem: string };

/**
 * Classifies a file that starts with `head`. `given` is the standard name of `--encoding`, if that was passed. `name` only
 * helps to word a refusal.
 */
export function contentOf(head: Buffer, given: string | undefined, name = ""): Content {
  if (head.length === 0) return { kind: "empty" };
  const container = containerOf(head);
  if (container) return { kind: "packed", container };
  if (BINARY_FORMAT.test(head.toString("latin1", 0, 16))) return { kind: "binary" };
  if (looksLikeHtml(head)) return { kind: "page" };
  const evident = evidentEncoding(head);
  if (evident) return { kind: "text", encoding: evident };
  const unread = given && /^utf-(16|32)/.test(given) ? undefined : whyUnread(head, name);
  if (unread) return { kind: "unreadable", problem: unread };
  if (head.toString("latin1", 0, 40).startsWith("version https://git-lfs.github.com/spec/")) {
    return { kind: "unreadable", problem: "is a Git LFS pointer, and not the file itself.\nRun git lfs pull." };
  }
  const label = declaredEncoding(head);
  if (given) return { kind: "text", encoding: given };
  if (!label) return { kind: "text", encoding: UTF8, assumed: true };
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says. The label "ascii" is read as UTF-8 too,
  // because TextDecoder would treat it as Windows-1252.
  const encoding = /^(utf|ucs|unicode|(us-)?ascii)/i.test(label) ? UTF8 : standardEncodingName(label);
  if (encoding) return { kind: "text", encoding };
  const problem = `declares the encoding ${quoteInput(label)}, which dumprank does not know.\nName another with --encoding.`;
  return { kind: "unreadable", problem };
}

/** Whether the content can be parsed as it is, without unpacking or transcoding. */
export function isPlainText(content: Content): boolean {
  return content.kind === "text" && content.encoding === UTF8;
}

/** Whether the content is a text that counts as UTF-8 only for lack of other evidence. */
export function isAssumedUtf8(content: Content): boolean {
  return content.kind === "text" && content.assumed === true;
}

/**
 * Whether bzip2 data holds plain text, and so can be split without being unpacked first. Data whose start is damaged
 * counts as plain text, because splits can read past damage.
 */
export async function isBz2OfPlainText(chunks: Chunks, given: string | undefined): Promise<boolean> {
  const text = new Cursor(decodeBz2Stream(chunks));
  try {
    const content = contentOf(await text.peek(SNIFF_BYTES), given);
    return isPlainText(content) && !(isAssumedUtf8(content) && (await showsCodePage(text)));
  } catch (error) {
    if (error instanceof Fault) return true;
    throw error;
  } finally {
    await text.close();
  }
}

/** This message and the next follow the file's name. */
export const EMPTY_FILE = "is empty.\nIf it was downloaded, download it again.";

export const LONE_PAGE =
  "is a single HTML page, probably a server's reply saved in place of the file.\n" +
  "Open it to see what the server said, and download the file again. To rank a site, give its folder or archive.";

/** Matches a Markdown file, except those that come with any download. */
const MARKDOWN_NOTE = /\/(?!read_?me|licen[cs]e|changelog|contributing)[^/]+\.(md|markdown)$/i;

/** Builds the error for a folder or archive without a data file. It names one skipped file as an example. */
export function noDataError(name: string, skipped: Skipped[]): BadInput {
  const inside = skipped.filter((file) => file.name.startsWith(name));
  const note = inside.find((file) => MARKDOWN_NOTE.test(file.name));
  if (note)
    return new BadInput(`${name} holds no data file, but Markdown notes such as ${note.name}.\n${FROM_MARKDOWN}`);
  const [example] = inside;
  return new BadInput(
    `${name} holds no data file${example ? `, only such as ${example.name} (${example.why})` : ""}.\n` +
      "Give a dump, a table of links or HTML pages. A file that is named by itself is never skipped.",
  );
}
