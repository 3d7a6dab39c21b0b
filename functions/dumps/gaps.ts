// Decides what a run does when a mirror lists a file and then does not have it, and words the notes that say so.
import { BadInput } from "../base/errors.ts";
import { formatCount } from "../base/wording.ts";
import { type Dump, findDump, findDumpAmong, gapOf } from "./find.ts";
import { isContentExport } from "./layouts.ts";
import { isMissingFile, type Mirror } from "./mirror.ts";

/** With more wikis than this, one note counts the others. */
const MAX_NOTES = 10;

/** What a `wiki:` input allows in place of the dump that was found for it. */
export interface Wanted {
  format: string;
  /** Whether the user asked for this very date, so that no earlier dump may take its place. */
  isPinned: boolean;
}

/**
 * Returns the dump to take in place of one whose download failed with `error`. If the mirror lacks one of its files,
 * that is another form of the same date, or else the previous complete dump. Throws `BadInput` if there is none. Any
 * other error is thrown again.
 */
export async function findReplacement(mirror: Mirror, dump: Dump, wanted: Wanted, error: unknown): Promise<Dump> {
  if (!isMissingFile(error)) throw error;
  const file = dump.files.find(({ path }) => error.address === `${mirror.address}/${path}`);
  if (!file) throw error;
  const { wiki, date } = dump;
  const gap = gapOf(dump, file);
  const found = wanted.isPinned
    ? await findDump(mirror, { wiki, date }, wanted.format, gap).catch((reason: unknown) => {
        if (!(reason instanceof BadInput)) throw reason;
      })
    : await findDumpAmong(mirror, wiki, wanted.format, (other) => other <= date, { gap, checkedBytes: 0 });
  if (typeof found === "object") return found;
  const remedy = wanted.isPinned
    ? `. Leave @${date} out for the newest dump that it has whole, or try another --mirror.`
    : `, and has no earlier dump of ${wiki} whole. Try another --mirror.`;
  throw new BadInput(`${error.message.split("\n")[0]}\nThe mirror lists this file and lacks it${remedy}`);
}

/** Calls `use` with a dump, and with its replacements for as long as a file is missing. Returns the last result. */
export async function withWholeDump<T>(
  mirror: Mirror,
  first: Dump,
  wanted: Wanted,
  use: (dump: Dump) => Promise<T>,
): Promise<T> {
  for (let dump = first; ; ) {
    try {
      return await use(dump);
    } catch (error) {
      dump = await findReplacement(mirror, dump, wanted, error);
    }
  }
}

/**
 * Returns a note for each dump that stands in for another. The notes are part of a run's identity, so they do not name
 * the file: which of two missing files is met first is a matter of chance.
 */
export function notesOnGaps(dumps: readonly Dump[]): string[] {
  const notes = dumps.flatMap(({ wiki, date, files, gap }) => {
    if (!gap) return [];
    const other = gap.date === date ? "its other XML dump" : "the dump";
    const taken = isContentExport(files[0]) ? "the Content File Export" : other;
    return `the mirror lacks a file of ${wiki}'s dump of ${gap.date}, so ${taken} of ${date} is taken.`;
  });
  const sorted = [...new Set(notes)].sort();
  if (sorted.length <= MAX_NOTES) return sorted;
  const others = formatCount(sorted.length - MAX_NOTES, "more wiki");
  return [...sorted.slice(0, MAX_NOTES), `the mirror lacks files of ${others}, and earlier dumps are taken.`];
}
