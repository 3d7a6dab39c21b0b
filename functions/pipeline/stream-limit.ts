// A stream can be neither split nor resumed, so on a stack one Lambda must unpack it within its 900 seconds.
import { BadInput } from "../base/errors.ts";
import type { Stream } from "../inputs/survey.ts";

const GIB = 2 ** 30;

/**
 * The largest stream of each kind, in GiB as stored. Where unpacking is quick, the network sets the limit: SQL
 * compresses about 5 to 1, and 8 GiB in and 43 GiB out take 700 s at a Lambda's 625 Mbit/s. The other codecs compress
 * better and unpack more slowly.
 */
const MAX_GIB: Record<Stream["compression"], number> = {
  none: 8,
  gzip: 8,
  tar: 8,
  zip: 8,
  zstd: 4,
  bz2: 2,
  xz: 2,
  "7z": 2,
};

/**
 * The limit for a gzipped SQL dump, whose text is parsed as it is inflated and never stored. The join takes about 21 ns
 * for each byte of gzip on the benchmark's machine, so a Lambda half as fast needs about 720 s for 16 GiB.
 */
const MAX_SQL_GIB = 16;

const REMEDY =
  "Give `dumprank rank --stack` a local copy, or pipe it in as `-`: it is then unpacked while it is uploaded.";

function limitOf({ compression, sqlTable }: Stream): number {
  return sqlTable === undefined ? MAX_GIB[compression] : MAX_SQL_GIB;
}

/** A folder of HTML pages is never over the limit, because it is divided among several tasks. */
export function isOverLimit(stream: Stream): boolean {
  return "source" in stream.from && stream.size > limitOf(stream) * GIB;
}

/** Says whether a stream is too long to be unpacked into the store, whatever it holds. */
export function isTooLongToUnpack(stream: Stream): boolean {
  return isOverLimit({ ...stream, sqlTable: undefined });
}

export function requireWithinLimit(stream: Stream): void {
  if (!isOverLimit(stream)) return;
  const { name, size, compression } = stream;
  const kind =
    compression === "none"
      ? "a file that cannot be split"
      : stream.sqlTable === undefined
        ? compression
        : "SQL in gzip";
  throw new BadInput(
    `${name} is ${(size / GIB).toFixed(1)} GiB, and a stack's limit for ${kind} is ${limitOf(stream)} GiB: one Lambda must read it from end to end.\n${REMEDY}`,
  );
}

/** The message for a stream within the limit that expands far more than usual, or comes from a slow server. */
export const UNPACK_TIMED_OUT =
  "a packed input could not be unpacked in a Lambda's 15 minutes.\nPipe it into `dumprank rank - --stack NAME`: it is then unpacked while it is uploaded.";
