// The launcher uses this file before any other, so it gets Node's module without the cost of importing it.
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");

const LIMITS_FILE = "/proc/self/limits";

/** Returns the bytes of address space that `ulimit -v` allows this process, as far as Linux tells. */
export function addressSpaceLimit(): number {
  const limits = existsSync(LIMITS_FILE) ? readFileSync(LIMITS_FILE, "latin1") : "";
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}
