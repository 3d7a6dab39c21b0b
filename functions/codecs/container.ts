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

/** Returns the format of a file that starts with `head`, or undefined if it is neither compressed nor an archive. */
export function containerOf(head: Buffer): Container | undefined {
  // The tar check comes first, because a tar starts with a member's name, which may look like any magic number.
  if (isTar(head)) return "tar";
  if (isBz2(head)) return "bz2";
  const start = head.toString("hex", 0, 8);
  return MAGIC.find(([, magic]) => magic.test(start))?.[0];
}
