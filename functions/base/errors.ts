// The errors that callers tell apart. Only an error's name and message survive the trip from a thread or a Lambda
// function, so callers identify an error by its name.

/**
 * A problem that the user can fix, which gives exit status 2. The message names the file, the place and the cause, and
 * then gives the remedy on a line of its own.
 */
export class BadInput extends Error {
  override readonly name = "BadInput";
}

/** The input is valid, but the run cannot succeed and a retry would not help. It gives exit status 1. */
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

/** Returns the message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns the `code` of a system error, such as "ENOENT". */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}
