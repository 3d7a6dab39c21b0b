// The lock that keeps two runs out of one output folder. Each run creates an empty file whose name identifies its
// process, and holds the lock if it then sees no other such file. A killed run leaves its file behind, so the next run
// checks whether the owner is alive. In the same PID space it asks the operating system. For an owner on another
// machine or in another container it watches for a heartbeat.
//
// No library serves. On one machine, a killed run must be resumable at once and a busy or suspended run must keep its
// lock, and dumprank has no native add-ons. proper-lockfile 4.1.2 and lockfile 1.0.4 record no owner, and judge a lock
// by its age alone. With proper-lockfile a killed run would block the folder for the `stale` period, which is ten
// seconds by default and two at least, and a live run that stalls for that long could lose the lock. pidlock 0.1.0
// needs /proc, and takes the lock from a live owner whose command line differs. fs-ext and fd-lock are built on native
// add-ons.
import fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { codeOf } from "../../functions/base/errors.ts";

/** A lock file's name holds the process's id, start time and PID space, a random token, and the host name. */
const LOCK_NAME = /^lock-(\d+)-(\d*)-(\d+)-\w+@(.*)$/;
const MAX_TRIES = 6;
/** A holder touches its file this often, because a process in another PID space cannot look it up. */
const HEARTBEAT_MS = 1000;
/** A holder in another PID space is presumed dead when its file has not been touched for this long. */
const HEARTBEAT_TIMEOUT_MS = 20_000;

export function isLockFile(name: string): boolean {
  return LOCK_NAME.test(name);
}

/** Returns "" if `read` fails. Only Linux has /proc, and even there parts of it may be hidden. */
function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Identifies this process's PID space, within which process ids are comparable: one host, boot and PID namespace. */
function currentPidSpace(): string {
  const boot = fromProc(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "latin1"));
  return String(crc32(hostname() + boot + fromProc(() => fs.readlinkSync("/proc/self/ns/pid"))));
}

/**
 * Reads a process's state and start time, which are fields 3 and 22 in proc_pid_stat(5). Field 2, the command's name,
 * may contain any character, so fields are counted from its closing parenthesis.
 */
function readProcessStatus(pid: number): { state: string; started: string } {
  const line = fromProc(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  return { state: fields[0], started: fields[19] ?? "" };
}

/**
 * Whether the process that started at `startTime` is still alive. A killed process remains a zombie until its parent
 * reaps it, and its id may later be reused. Without /proc, only the id can be checked.
 */
function isRunning(pid: number, startTime: string): boolean {
  const { state, started } = readProcessStatus(pid);
  if (started && startTime) return state !== "Z" && started === startTime;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/**
 * Watches a lock file until its owner touches it, or until the heartbeat times out. Clocks differ between machines, so
 * even a file that looks old is watched for three heartbeats.
 */
async function hasHeartbeat(path: string, signal?: AbortSignal): Promise<boolean> {
  const modifiedAt = (): number | undefined => fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const first = modifiedAt() ?? 0;
  const timeout = Math.max(3 * HEARTBEAT_MS, HEARTBEAT_TIMEOUT_MS - Math.max(0, Date.now() - first));
  for (const end = performance.now() + timeout; modifiedAt() === first && performance.now() < end; ) {
    await sleep(100, undefined, { signal });
  }
  return (modifiedAt() ?? first) !== first;
}

/**
 * Creates a folder and its parents. Node's recursive mkdir loops forever if mkdir fails with ENOENT in a folder that
 * exists, as it does in /proc.
 */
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
  private readonly pidSpace = currentPidSpace();
  private readonly name: string;
  private readonly path: string;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly folder: string) {
    const token = Math.random().toString(36).slice(2);
    const host = hostname().replace(/[^\w.-]/g, "_");
    this.name = `lock-${process.pid}-${readProcessStatus(process.pid).started}-${this.pidSpace}-${token}@${host}`;
    this.path = join(folder, this.name);
  }

  /** Tries to take the lock. Returns undefined on success, and otherwise the run that holds it. */
  async acquire(signal?: AbortSignal): Promise<{ owner: string; file: string } | undefined> {
    for (let tries = 1; ; tries++) {
      const rival = await this.findLiveRival(signal);
      if (rival && (tries >= MAX_TRIES || rival.remote)) return rival;
      if (!rival && this.tryLock(tries >= MAX_TRIES)) return undefined;
      // Two runs that start at the same moment see each other's file and both withdraw, so each backs off at random.
      await sleep(50 * Math.random(), undefined, { signal });
    }
  }

  /**
   * Whether this run still holds the lock. A run in another PID space takes it over if the heartbeat stops, as it does
   * when this machine sleeps.
   */
  isHeld(): boolean {
    return fs.existsSync(this.path);
  }

  release(): void {
    clearInterval(this.heartbeat);
    fs.rmSync(this.path, { force: true });
  }

  private otherLockFiles(): string[] {
    try {
      return fs.readdirSync(this.folder).filter((name) => isLockFile(name) && name !== this.name);
    } catch (error) {
      if (codeOf(error) === "ENOENT") return [];
      throw error;
    }
  }

  /** Returns another live run that has a lock file here, and deletes the files of any dead runs that it meets first. */
  private async findLiveRival(
    signal?: AbortSignal,
  ): Promise<{ owner: string; file: string; remote: boolean } | undefined> {
    for (const file of this.otherLockFiles()) {
      const [, pid, startTime, pidSpace, host] = LOCK_NAME.exec(file) ?? [];
      const remote = pidSpace !== this.pidSpace;
      if (remote ? await hasHeartbeat(join(this.folder, file), signal) : isRunning(Number(pid), startTime)) {
        return { owner: `process ${pid} on ${host}`, file, remote };
      }
      fs.rmSync(join(this.folder, file), { force: true });
    }
    return undefined;
  }

  /** Creates this run's lock file and starts the heartbeat. If another run's file is there too, it withdraws. */
  private tryLock(isLastTry: boolean): boolean {
    try {
      makeFolder(this.folder);
      fs.writeFileSync(this.path, "");
    } catch (error) {
      // A run that has just ended may have removed the empty folder, so it is worth another try.
      if (codeOf(error) === "ENOENT" && !isLastTry) return false;
      throw error;
    }
    if (this.otherLockFiles().length > 0) {
      this.release();
      return false;
    }
    // A failed touch is ignored. At worst another run takes the lock, which `isHeld` then reports.
    this.heartbeat = setInterval(() => fs.utimes(this.path, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref();
    return true;
  }
}
