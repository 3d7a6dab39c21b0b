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

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
