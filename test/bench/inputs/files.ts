// Where the benchmark keeps what it makes, and how a text gets there.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, existsSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";

export const HOME = resolve(process.env.BENCH_HOME ?? ".bench");
const INPUTS = join(HOME, `seed-${process.env.BENCH_SEED ?? 1}`);

const PACKERS = { bz2: ["lbzip2", "-9"], gz: ["gzip", "-6"], zst: ["zstd", "-1", "-q"] };

/** Joins small pieces of Latin-1 text, which stands for bytes. */
function* batched(pieces) {
  let text = "";
  for (const piece of pieces) {
    text += piece;
    if (text.length < 2 ** 18) continue;
    yield Buffer.from(text, "latin1");
    text = "";
  }
  yield Buffer.from(text, "latin1");
}

/** The path of an input, which is made only once. The name's ending chooses its compression. */
export async function made(name, pieces) {
  const path = join(INPUTS, name);
  if (existsSync(path)) return path;
  console.error(`making ${name}`);
  mkdirSync(dirname(path), { recursive: true });
  const unfinished = join(HOME, `unfinished-${process.pid}`);
  const [command, ...flags] = PACKERS[name.split(".").at(-1)] ?? [];
  if (command) {
    const packer = spawn(command, flags, { stdio: ["pipe", openSync(unfinished, "w"), "inherit"] });
    const [[status]] = await Promise.all([once(packer, "close"), pipeline(batched(pieces()), packer.stdin)]);
    if (status !== 0) throw new Error(`${command} ended with status ${status}`);
  } else await pipeline(batched(pieces()), createWriteStream(unfinished));
  renameSync(unfinished, path);
  return path;
}

/** The same for a folder, which `fill` writes its files into. */
export async function madeFolder(name, fill) {
  const path = join(INPUTS, name);
  if (existsSync(path)) return path;
  console.error(`making ${name}`);
  const unfinished = `${path}.unfinished`;
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished, { recursive: true });
  await fill(unfinished);
  renameSync(unfinished, path);
  return path;
}
