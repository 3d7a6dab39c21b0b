// The messages for each way in which a bzip2 file can be damaged.
import { Fault } from "../../base/fault.ts";

const AGAIN = "Download it again";
const CORRUPT = "the file is corrupt";
const INCOMPLETE = "the download is probably incomplete";

const WORDING = {
  short: { what: "ends inside a block", why: INCOMPLETE, remedy: AGAIN },
  unfinished: { what: "ends without bzip2's end marker", why: INCOMPLETE, remedy: AGAIN },
  structure: { what: "has a bzip2 block that cannot be decoded", why: CORRUPT, remedy: AGAIN },
  checksum: { what: "has a bzip2 block that fails its checksum", why: CORRUPT, remedy: AGAIN },
  marker: { what: "has no bzip2 block where one should start", why: CORRUPT, remedy: AGAIN },
  stream: { what: "has a bzip2 stream that fails its checksum", why: CORRUPT, remedy: AGAIN },
  chain: { what: "has bzip2 blocks that do not join up", why: CORRUPT, remedy: AGAIN },
  foreign: {
    what: "has bytes that are not bzip2",
    why: "the file is corrupt, or something was appended to it",
    remedy: AGAIN,
  },
  randomised: {
    what: "has a randomised bzip2 block",
    why: "the file is corrupt, or in a form that bzip2 stopped writing in 1999",
    remedy: "Unpack it with bzip2 first",
  },
  decoys: {
    what: "has too many bzip2 block markers that start no valid block",
    why: CORRUPT,
    remedy: `${AGAIN}.`,
  },
} as const;

export type FaultKind = keyof typeof WORDING;

export function bz2Fault(kind: FaultKind, byte: number): Fault {
  return new Fault({ ...WORDING[kind], byte });
}
