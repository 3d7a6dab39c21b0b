// Lets the command run under `ulimit -v`, which some clusters set. V8 reserves 10 GiB of addresses for each WebAssembly
// memory, so that it need not check bounds, and a thread has up to ten of them. Only a flag at Node's start turns that off.
import { addressSpaceLimit } from "../../functions/base/address-space.ts";

const FLAG = "--disable-wasm-trap-handler";
const GIB = 2 ** 30;
const USUAL_BYTES_PER_THREAD = 128 * GIB;
const PAGES_PER_GIB = 2 ** 14;

/** Returns the flags that Node must be started with again, or none if the addresses suffice. */
export function flagsForAddressSpace(): string[] {
  const limit = addressSpaceLimit();
  if (limit === Infinity || process.execArgv.includes(FLAG)) return [];
  const bytesPerThread = limit / process.getBuiltinModule("node:os").availableParallelism();
  if (bytesPerThread >= USUAL_BYTES_PER_THREAD) return [];
  // A memory that can grow still reserves its largest size, and a thread has up to five of those.
  const largestGib = Math.min(4, Math.max(0.5, bytesPerThread / 10 / GIB));
  return [FLAG, `--wasm-max-mem-pages=${Math.floor(largestGib * PAGES_PER_GIB)}`];
}

/** Runs this command in a child process with further flags for Node, and ends as the child does. */
export function restartWith(flags: readonly string[]): void {
  const args = [...process.execArgv, ...flags, ...process.argv.slice(1)];
  const child = process.getBuiltinModule("node:child_process").spawn(process.execPath, args, { stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => {
    if (signal) {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    } else process.exitCode = code ?? 1;
  });
}
