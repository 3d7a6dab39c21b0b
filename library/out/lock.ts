// Keeps two runs out of one folder. Each run leaves an empty file whose name says who it is, and has the folder if it
// then finds no other. A run that was killed leaves its file behind, so the next has to tell that its owner is gone.
import fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { codeOf } from "../../functions/base/errors.ts";

/** Process id, when it started, its realm, a random word, and the host's name. */
const NAME = /^lock-(\d+)-(\d*)-(\d+)-\w+@(.*)$/;
const TRIES = 6;
/** A process in another realm cannot be looked up, so each touches its file, and silence means that it is gone. */
const TOUCH_EVERY_MS = 1000;
const SILENCE_MS = 20_000;

export function isLock(name: string): boolean {
  return NAME.test(name);
}

/** Only Linux has /proc, and may hide parts of it. */
function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Where process ids mean the same: one container, on one machine, since it was started. */
function ownRealm(): string {
  const boot = fromProc(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "latin1"));
  return String(crc32(hostname() + boot + fromProc(() => fs.readlinkSync("/proc/self/ns/pid"))));
}

/** The fields 3 and 22 of proc_pid_stat(5). The second, the command's name, may hold any character. */
function statusOf(pid: number): { state: string; started: string } {
  const line = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return { state: fields[0], started: fields[19] ?? "" };
}

/** A killed process keeps its id until its parent has noticed, and later another may get it. */
function isRunning(pid: number, since: string): boolean {
  const { state, started } = statusOf(pid);
  if (started && since) return state !== "Z" && started === since;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Clocks differ between machines, so even a file that looks old is watched for a moment. */
async function isTouched(path: string, signal?: AbortSignal): Promise<boolean> {
  const touched = (): number | undefined => fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const first = touched() ?? 0;
  const patience = Math.max(3 * TOUCH_EVERY_MS, SILENCE_MS - Math.max(0, Date.now() - first));
  for (const end = performance.now() + patience; touched() === first && performance.now() < end; ) {
    await sleep(100, undefined, { signal });
  }
  return (touched() ?? first) !== first;
}

/** Node's recursive mkdir never returns where a folder that exists answers ENOENT, as /proc does. */
function makeFolder(path: string): void {
  if (fs.existsSync(path) || path === dirname(path)) return;
  makeFolder(dirname(path));
  try {
    fs.mkdirSync(path);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
}

export class OutLock {
  private readonly realm = ownRealm();
  private readonly name: string;
  private readonly path: string;
  private touching: NodeJS.Timeout | undefined;

  constructor(private readonly folder: string) {
    const word = Math.random().toString(36).slice(2);
    const host = hostname().replace(/[^\w.-]/g, "_");
    this.name = `lock-${process.pid}-${statusOf(process.pid).started}-${this.realm}-${word}@${host}`;
    this.path = join(folder, this.name);
  }

  /** Returns who has the folder, unless that is now this run. */
  async take(signal?: AbortSignal): Promise<{ owner: string; file: string } | undefined> {
    for (let tries = 1; ; tries++) {
      const other = await this.livingOther(signal);
      if (other && (tries >= TRIES || other.far)) return other;
      if (!other && this.place(tries >= TRIES)) return undefined;
      // Two runs that start at the same moment see each other's file, so each steps back for a random while.
      await sleep(50 * Math.random(), undefined, { signal });
    }
  }

  /** False if the run was silent for so long, as when its machine sleeps, that another has taken the folder. */
  isHeld(): boolean {
    return fs.existsSync(this.path);
  }

  drop(): void {
    clearInterval(this.touching);
    fs.rmSync(this.path, { force: true });
  }

  private others(): string[] {
    try {
      return fs.readdirSync(this.folder).filter((name) => isLock(name) && name !== this.name);
    } catch (error) {
      if (codeOf(error) === "ENOENT") return [];
      throw error;
    }
  }

  /** Removes the files of the dead on its way. */
  private async livingOther(signal?: AbortSignal): Promise<{ owner: string; file: string; far: boolean } | undefined> {
    for (const file of this.others()) {
      const [, pid, since, realm, host] = NAME.exec(file) ?? [];
      const far = realm !== this.realm;
      if (far ? await isTouched(join(this.folder, file), signal) : isRunning(Number(pid), since)) {
        return { owner: `process ${pid} on ${host}`, file, far };
      }
      fs.rmSync(join(this.folder, file), { force: true });
    }
    return undefined;
  }

  private place(last: boolean): boolean {
    try {
      makeFolder(this.folder);
      fs.writeFileSync(this.path, "");
    } catch (error) {
      // A run that ends removes the folder once it is empty.
      if (codeOf(error) === "ENOENT" && !last) return false;
      throw error;
    }
    if (this.others().length > 0) {
      this.drop();
      return false;
    }
    // A touch that fails lets another run take the folder, which `isHeld` then tells.
    this.touching = setInterval(() => fs.utimes(this.path, new Date(), new Date(), () => {}), TOUCH_EVERY_MS).unref();
    return true;
  }
}
