// An error crosses threads and Lambda as its name and message alone, so the name is what callers go by.

/** The user can mend it. The message names the file, the place, the cause and, on its own line, the way out. Exit 2. */
export class BadInput extends Error {
  override readonly name = "BadInput";
}

/** The input is sound, but the run cannot end well and a retry would not help. Exit 1. */
export class RunFailed extends Error {
  override readonly name = "RunFailed";
}

/** The store has no such key. */
export class NotFound extends Error {
  override readonly name = "NotFound";
}

/** A file that dumprank wrote is missing or fails its checksum. */
export class DamagedFile extends Error {
  override readonly name = "DamagedFile";

  constructor(
    readonly key: string,
    problem: string,
  ) {
    super(`${key} ${problem}`);
  }
}

/** 1048576 → "1,048,576", whatever the locale, and without the 20 ms that loading Intl takes. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 page", "4,211 pages". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Input text as a message shows it: quoted, short, and with no control character that a terminal would obey. */
export function quoted(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 80)}…` : text;
  return JSON.stringify(short).replace(/[\u007f-\u009f]/g, (c) => `\\u00${c.charCodeAt(0).toString(16)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
