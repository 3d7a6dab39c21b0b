// Recognises notes and checksum lists by their content, for those in a folder or archive whose names do not give them
// away.
import { SNIFF_BYTES } from "./content.ts";

/** A line as md5sum and sha256sum write it, or as their BSD counterparts do. */
const CHECKSUM = /^(?:[\da-f]{32,128} [ *](?![\da-f]{32,128}$)\S.*|(?:MD5|SHA\d+|BLAKE2b) \(.+\) = [\da-f]{32,128})$/;
const NOTE_NAME = /\.te?xt$|(?:^|\/)[A-Z_]+$/;
const SENTENCE_END = /[a-z]{2}[.!?](?:\s|$)/;
const MARKUP = /<\/?[a-z]+>/;

/**
 * Returns why a file is skipped, or undefined if it may be data. Only a file shorter than `SNIFF_BYTES` is ever
 * skipped.
 */
export async function whyNotDataByContent(path: string, head: Buffer): Promise<string | undefined> {
  if (head.length >= SNIFF_BYTES) return undefined;
  const text = head.toString("latin1").trim();
  if (text.split(/\r?\n/).every((line) => CHECKSUM.test(line))) return "checksums";
  if (!NOTE_NAME.test(path) || !SENTENCE_END.test(text) || MARKUP.test(text)) return undefined;
  const { recogniseFormat } = await import("../formats/detect.ts");
  return (await recogniseFormat({ name: path, bytes: head, whole: true })) ? undefined : "notes";
}
