import { addressSpaceLimit } from "../base/address-space.ts";
import { codeOf, messageOf, RunFailed } from "../base/errors.ts";

/** What the user can do about each error of a full or unwritable disk. */
const DISK_REMEDIES: Record<string, string> = {
  ENOSPC: "Free some space and run the same command again: it goes on from the last finished task.",
  EDQUOT: "Free some space and run the same command again: it goes on from the last finished task.",
  EFBIG: "Choose an --out on a disk that takes larger files.",
  EROFS: "Choose another --out.",
  EACCES: "Check its permissions, or choose another --out.",
};

/** Gives a system error the name by which the state machine decides whether to retry, shrink the task or give up. */
export function classifyError(error: unknown): unknown {
  const remedy = DISK_REMEDIES[codeOf(error) ?? ""];
  if (remedy) return new RunFailed(`${messageOf(error)}.\n${remedy}`);
  if (
    error instanceof RangeError &&
    /allocation failed|could not allocate|out of memory|WebAssembly\.Memory/i.test(error.message)
  ) {
    const cause =
      addressSpaceLimit() < Infinity
        ? `${error.message}; \`ulimit -v\` limits the address space, so raise that first`
        : error.message;
    return Object.assign(new Error(cause), { name: "Runtime.OutOfMemory" });
  }
  return error;
}
