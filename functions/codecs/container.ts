// Detects a file's compression or archive format from its first bytes.
import { isBz2 } from "./bz2/index.ts";
import { isTar } from "./tar.ts";

export type Container = "gzip" | "bz2" | "xz" | "zstd" | "7z" | "zip" | "tar";

const MAGIC: [Container, RegExp][] = [
  ["gzip", /^1f8b/],
  ["xz", /^fd377a585a00/],
  // pzstd starts with a skippable frame.
  ["zstd", /^(28b52ffd|5.2a4d18)/],
  ["7z", /^377abcaf271c/],
  ["zip", /^504b(0304|0506|0708|3030504b)/],
];

/** Binary formats that dumprank cannot read, and recognises only to name them in a message. */
const OTHER_KINDS: [string, RegExp][] = [
  ["a RAR archive", /^526172211a07/],
  ["compressed with lz4", /^04224d18/],
  ["compressed with lzip", /^4c5a495001/],
  ["compressed with the old lzma format", /^5d0000/],
  ["compressed with compress (.Z)", /^1f9d/],
  ["an SQLite database", /^53514c69746520666f726d6174203300/],
  ["an old Excel or Word file", /^d0cf11e0a1b11ae1/],
  ["a ZIM file", /^5a494d04/],
  ["a PDF file", /^255044462d/],
  ["an image", /^(89504e47|ffd8ff|474946383[79]61)/],
];

/** Returns the format of a file that starts with `head`, or undefined if it is neither compressed nor an archive. */
export function containerOf(head: Buffer): Container | undefined {
  // The tar check comes first, because a tar starts with a member's name, which may look like any magic number.
  if (isTar(head)) return "tar";
  if (isBz2(head)) return "bz2";
  const start = head.toString("hex", 0, 8);
  return MAGIC.find(([, magic]) => magic.test(start))?.[0];
}

/**
 * Describes a binary file that is no container, in words that follow "is": "a PDF file". Returns undefined for text in
 * UTF-8 or another encoding with 8-bit units.
 */
export function binaryKindOf(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 16);
  const known = OTHER_KINDS.find(([, magic]) => magic.test(start));
  if (known) return known[0];
  const sample = head.subarray(0, 4096);
  let controls = 0;
  for (const byte of sample) if (byte < 9 || (byte > 13 && byte < 26)) controls++;
  // One in twelve random bytes is such a control character. SQL dumps hold a few, in their sort keys.
  return sample.subarray(0, 1024).includes(0) || controls > sample.length / 25 ? "binary data" : undefined;
}
