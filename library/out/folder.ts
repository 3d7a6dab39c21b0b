// The folder that --out names. Its hidden folder `.dumprank` is an embedded run's store, and is gone after a success.
// Results wait there until they are whole, and are then moved into place.
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { BadInput, codeOf, messageOf, RunFailed } from "../../functions/base/errors.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { isLock, OutLock } from "./lock.ts";

const SUMMARY = "summary.json";
/** Present while results are being moved: the next run completes the move. */
const JOURNAL = "installing.json";
/** The names that dumprank gives to results. A summary that lists any other is not obeyed. */
const RESULT_NAME = /^(?:[\w-]+\.(?:tsv|csv|jsonl?|parquet|html)|graph\/[\w-]+\.(?:pack|json))$/;

interface Journal {
  from: string;
  files: string[];
  stale: string[];
}

function readJson(path: string): unknown {
  try {
    return JSON.parse(fs.readFileSync(path, "utf8"));
  } catch (error) {
    if (error instanceof SyntaxError || ["ENOENT", "EISDIR"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** The files of the results in a folder; none if its summary is absent or someone else's. */
export function filesOf(folder: string): string[] {
  const { formatVersion, files } = (readJson(join(folder, SUMMARY)) ?? {}) as {
    formatVersion?: unknown;
    files?: unknown;
  };
  const ours = formatVersion && Array.isArray(files) && files.includes("ranks.tsv") && files.includes(SUMMARY);
  return ours ? files.filter((file) => RESULT_NAME.test(file)) : [];
}

/** What is there by that name. A symbolic link is not followed. */
function entryAt(path: string): fs.Stats | undefined {
  return fs.lstatSync(path, { throwIfNoEntry: false });
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch (error) {
    if (!["ENOTEMPTY", "EEXIST", "ENOENT"].includes(codeOf(error) ?? "")) throw error;
  }
}

/** Without it, a power cut can leave a file that has its name and not its bytes. */
function flush(path: string): void {
  const file = fs.openSync(path, "r+");
  try {
    fs.fdatasyncSync(file);
  } catch (error) {
    // Some network and virtual file systems cannot.
    if (!["EINVAL", "ENOTSUP", "ENOSYS"].includes(codeOf(error) ?? "")) throw error;
  } finally {
    fs.closeSync(file);
  }
}

export class OutFolder {
  private readonly path: string;
  readonly store: string;
  private readonly lock: OutLock;
  private made = false;
  /** The store holds what an interrupted run has done, and this run has not yet found out whether that is of use. */
  holdsEarlierWork = false;

  constructor(private readonly name: string) {
    this.path = resolve(name);
    this.store = join(this.path, ".dumprank");
    this.lock = new OutLock(this.store);
  }

  /** Takes the folder for one run, which is going to write `files`. */
  async claim(files: readonly string[], signal?: AbortSignal): Promise<void> {
    this.made = !fs.existsSync(this.path);
    const other = await this.takeLock(signal);
    if (other) {
      throw new BadInput(
        `${this.name} is in use by another run, ${other.owner}.\n` +
          `Wait for it to end, or choose another --out. If it is gone, delete ${join(this.name, ".dumprank", other.file)}.`,
      );
    }
    try {
      this.completeMove();
      this.refuseToOverwrite(files);
      this.holdsEarlierWork = fs.existsSync(join(this.store, "work"));
      new FolderStore(this.store).removeUnfinished();
    } catch (error) {
      this.release(false);
      throw error;
    }
  }

  /** Removes the work files of earlier runs with other inputs or options. */
  keepOnly(work: string): void {
    this.requireLock();
    this.holdsEarlierWork = false;
    const runs = dirname(join(this.store, work));
    for (const entry of fs.readdirSync(runs, { withFileTypes: true })) {
      if (entry.isDirectory() && !work.endsWith(`/${entry.name}/`))
        fs.rmSync(join(runs, entry.name), { recursive: true });
    }
  }

  /**
   * Moves the whole results that lie in `from`, a folder of the store, into place. Files of the earlier results that
   * the new ones lack are removed, unless they are among the run's `inputs`.
   */
  install(from: string, inputs: readonly string[] = []): void {
    this.requireLock();
    const waiting = join(this.store, from);
    const files = filesOf(waiting);
    const missing = [SUMMARY, ...files].find((file) => files.length === 0 || !entryAt(join(waiting, file)));
    if (missing) {
      throw new RunFailed(
        `${join(waiting, missing)} is missing or damaged.\nCheck the disk, and run the same command again.`,
      );
    }
    this.refuseToOverwrite(files);
    // A pack that a power cut has harmed is told by its checksums.
    for (const file of files) if (!file.endsWith(".pack")) flush(join(waiting, file));
    const read = inputs.map((input) => resolve(input));
    const stale = filesOf(this.path).filter((file) => {
      const path = join(this.path, file);
      return !files.includes(file) && !read.includes(path) && entryAt(path)?.isFile();
    });
    const journal: Journal = { from, files, stale };
    fs.writeFileSync(join(this.store, `${JOURNAL}.new`), JSON.stringify(journal));
    fs.renameSync(join(this.store, `${JOURNAL}.new`), join(this.store, JOURNAL));
    this.completeMove();
  }

  /** With `tidy`, the work files go too: there is nothing left to resume. */
  release(tidy: boolean): void {
    try {
      if (tidy && this.lock.isHeld() && !fs.existsSync(join(this.store, JOURNAL))) {
        for (const name of fs.readdirSync(this.store).filter((name) => !isLock(name)))
          fs.rmSync(join(this.store, name), { recursive: true, force: true });
      }
    } finally {
      this.lock.drop();
    }
    // A user may have made it a link to another disk.
    if (entryAt(this.store)?.isDirectory()) removeIfEmpty(this.store);
    if (this.made) removeIfEmpty(this.path);
  }

  /** A folder that cannot be written is refused now, and not hours later, in the middle of the move. */
  private async takeLock(signal?: AbortSignal): ReturnType<OutLock["take"]> {
    try {
      for (const folder of [this.path, join(this.path, "graph")]) {
        if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) fs.accessSync(folder, fs.constants.W_OK);
      }
      return await this.lock.take(signal);
    } catch (error) {
      signal?.throwIfAborted();
      const why = codeOf(error) === "ENOTDIR" ? "it is a file, or lies below one" : messageOf(error);
      throw new BadInput(`--out ${this.name} cannot be written: ${why}.\nChoose another --out.`);
    }
  }

  private requireLock(): void {
    if (this.lock.isHeld()) return;
    throw new RunFailed(
      `${this.name} was emptied, or taken by another run, while this run was using it.\nRun the same command again.`,
    );
  }

  private refuseToOverwrite(files: readonly string[]): void {
    const ours = filesOf(this.path);
    const isForeign = (file: string): boolean => {
      const entry = entryAt(join(this.path, file));
      return entry !== undefined && (!ours.includes(file) || entry.isDirectory());
    };
    const other = entryAt(join(this.path, "graph"))?.isDirectory() === false ? "graph" : files.find(isForeign);
    if (!other) return;
    throw new BadInput(
      `${join(this.name, other)} is in the way: no ${SUMMARY} beside it lists it as dumprank's.\nMove it, or choose another --out.`,
    );
  }

  /** The old summary goes first and the new one comes last, so a folder with a summary is always whole. */
  private completeMove(): void {
    const journal = readJson(join(this.store, JOURNAL)) as Journal | undefined;
    const waiting = (file: string): string => join(this.store, journal?.from ?? "", file);
    if (journal && fs.existsSync(waiting(SUMMARY))) {
      fs.mkdirSync(join(this.path, "graph"), { recursive: true });
      for (const file of [SUMMARY, ...journal.stale]) fs.rmSync(join(this.path, file), { force: true });
      for (const file of [...journal.files.filter((name) => name !== SUMMARY), SUMMARY]) {
        if (fs.existsSync(waiting(file))) fs.renameSync(waiting(file), join(this.path, file));
      }
    }
    fs.rmSync(join(this.store, JOURNAL), { force: true });
  }
}
