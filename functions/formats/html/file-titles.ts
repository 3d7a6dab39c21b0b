// Derives a wiki page's title from its file name. That is the only source for a redirect, and for a page that the dump
// lacks.
import { createHash } from "node:crypto";
import { DUMP_FOLDER } from "./detect-wiki-page.ts";

/** MediaWiki's static dumps end a file name that might clash with the first four hex digits of the title's MD5. */
const HASH_SUFFIX = /_([\da-f]{4})$/;

/** Returns the file's name without folder and extension. Static dumps write ":" as "~", which is undone. */
function stemOf(path: string): string {
  const folder = DUMP_FOLDER.exec(path);
  const name = path.slice(folder ? folder.index + folder[0].length : path.lastIndexOf("/") + 1);
  return name.replace(/\.x?html?$/i, "").replaceAll("~", ":");
}

/**
 * Returns the title that a file's name stands for, without its hash suffix.
 *
 * A file name has lost characters such as "/" and "?", so the hash cannot always be verified. An unverified suffix is
 * kept, so that no two files get the same title. With `guessHash`, it is removed if it mixes digits and letters.
 */
export function fileTitle(path: string, guessHash: boolean): string {
  const stem = stemOf(path);
  const hash = HASH_SUFFIX.exec(stem)?.[1];
  const bare = stem.slice(0, -5);
  const isHash =
    hash && ((guessHash && /\d\D|\D\d/.test(hash)) || createHash("md5").update(bare).digest("hex").startsWith(hash));
  return (isHash ? bare : stem).replaceAll("_", " ").trim() || path;
}

/**
 * Returns the title of a link's target. That is the link's tooltip if it matches the file's name, which one such as
 * "Enlarge" or "Edit section: History" does not.
 */
export function linkTitle(path: string, tooltip: string): string {
  const letters = (text: string): string => text.replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
  const stem = stemOf(path);
  const fits = tooltip !== "" && [stem, stem.replace(HASH_SUFFIX, "")].map(letters).includes(letters(tooltip));
  return fits ? tooltip : fileTitle(path, true);
}
