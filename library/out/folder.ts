// The folder that --out names. Its hidden subfolder `.dumprank` is an embedded run's store, and is deleted after a
// success. Results are staged there until they are complete, and are then moved into place under a journal, so that the
// next run can finish a move that a crash interrupted.
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { FOLDERS } from "../../functions/base/deployment.ts";
import { BadInput, codeOf, messageOf, RunFailed } from "../../functions/base/errors.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { isLockFile, OutLock } from "./lock.ts";

const SUMMARY = "summary.json";
/** This file exists only while results are being moved into place. */
const JOURNAL = "installing.json";
/** The names that result files can have. Other names in a summary are ignored, so they are never moved or deleted. */
const RESULT_NAME = /^(?:[\w-]+\.(?:tsv|csv|jsonl?|parquet|html)|graph\/[\w-]+\.(?:pack|json))$/;

interface Journal {
  /** The folder of the store in which the new results are staged. */
  from: string;
  files: string[];
  /** Files of the earlier results that are to be deleted. */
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

/**
 * Lists the result files in a folder, according to its summary. The list is empty if dumprank wrote no summary there.
 */
export function listResultFiles(folder: string): string[] {
  const { formatVersion, files } = (readJson(join(folder, SUMMARY)) ?? {}) as {
    formatVersion?: unknown;
    files?: unknown;
  };
  const ours = formatVersion && Array.isArray(files) && files.includes("ranks.tsv") && files.includes(SUMMARY);
  return ours ? files.filter((file) => RESULT_NAME.test(file)) : [];
}

/** Returns what is at `path`, if anything, without following a symbolic link. */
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

/** Forces a file's data to disk. Otherwise a power cut after the rename could leave the name without the content. */
function flush(path: string): void {
  const file = fs.openSync(path, "r+");
  try {
    fs.fdatasyncSync(file);
  } catch (error) {
    // Some network and virtual file systems do not support fdatasync.
    if (!["EINVAL", "ENOTSUP", "ENOSYS"].includes(codeOf(error) ?? "")) throw error;
  } finally {
    fs.closeSync(file);
  }
}

/** One run's use of the output folder: `claim` it, `install` the results, and `release` it. */
export class OutFolder {
  private readonly path: string;
  /** The path of `.dumprank`. */
  readonly store: string;
  private readonly lock: OutLock;
  /** Whether this run created the folder, and so should remove it if it stays empty. */
  private created = false;
  private installed = false;
  /**
   * True while the store holds an interrupted run's work files and this run does not yet know whether it can use them.
   */
  holdsEarlierWork = false;

  constructor(private readonly name: string) {
    this.path = resolve(name);
    this.store = join(this.path, ".dumprank");
    this.lock = new OutLock(this.store);
  }

  /** Locks the folder for a run that will write `files`, and cleans up after any earlier run that crashed. */
  async claim(files: readonly string[], signal?: AbortSignal): Promise<void> {
    this.created = !fs.existsSync(this.path);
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

  /** Keeps the work folder `work`, and deletes those of earlier runs with other inputs or options. */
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
   * Moves the complete results in `from`, a folder of the store, into place. Files of the earlier results that the new
   * ones lack are deleted, unless they are among the run's `inputs`.
   */
  install(from: string, inputs: readonly string[] = []): void {
    this.requireLock();
    const staged = join(this.store, from);
    const files = listResultFiles(staged);
    const missing = [SUMMARY, ...files].find((file) => files.length === 0 || !entryAt(join(staged, file)));
    if (missing) {
      throw new RunFailed(
        `${join(staged, missing)} is missing or damaged.\nCheck the disk, and run the same command again.`,
      );
    }
    this.refuseToOverwrite(files);
    // Packs need no flush, because their checksums reveal any damage from a power cut.
    for (const file of files) if (!file.endsWith(".pack")) flush(join(staged, file));
    const inputPaths = inputs.map((input) => resolve(input));
    const stale = listResultFiles(this.path).filter((file) => {
      const path = join(this.path, file);
      return !files.includes(file) && !inputPaths.includes(path) && entryAt(path)?.isFile();
    });
    const journal: Journal = { from, files, stale };
    fs.writeFileSync(join(this.store, `${JOURNAL}.new`), JSON.stringify(journal));
    fs.renameSync(join(this.store, `${JOURNAL}.new`), join(this.store, JOURNAL));
    this.completeMove();
    this.installed = true;
  }

  /**
   * Unlocks the folder. With `discardWork` it also deletes the work files, unless a move is unfinished. The graphs of
   * downloaded wikis may have taken hours, so they stay until results have been installed.
   */
  release(discardWork: boolean): void {
    const isKept = (name: string): boolean =>
      isLockFile(name) || (`${name}/` === FOLDERS.wikiGraphs && !this.installed);
    try {
      if (discardWork && this.lock.isHeld() && !fs.existsSync(join(this.store, JOURNAL))) {
        for (const name of fs.readdirSync(this.store).filter((name) => !isKept(name)))
          fs.rmSync(join(this.store, name), { recursive: true, force: true });
      }
    } finally {
      this.lock.release();
    }
    // The user may have made the store a symbolic link to another disk, and that link must stay.
    if (entryAt(this.store)?.isDirectory()) removeIfEmpty(this.store);
    if (this.created) removeIfEmpty(this.path);
  }

  /**
   * Takes the lock, or returns its holder. It also checks that the folder is writable, so that the run fails now and
   * not hours later, in the middle of the move.
   */
  private async takeLock(signal?: AbortSignal): ReturnType<OutLock["acquire"]> {
    try {
      for (const folder of [this.path, join(this.path, "graph")]) {
        if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) fs.accessSync(folder, fs.constants.W_OK);
      }
      return await this.lock.acquire(signal);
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

  /** Throws if writing `files` would replace anything that is not one of dumprank's earlier results. */
  private refuseToOverwrite(files: readonly string[]): void {
    const ours = listResultFiles(this.path);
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

  /**
   * Carries out the move that the journal describes, if there is one. The old summary is deleted first and the new one
   * is moved last, so a folder that has a summary always holds complete results.
   */
  private completeMove(): void {
    const journal = readJson(join(this.store, JOURNAL)) as Journal | undefined;
    const staged = (file: string): string => join(this.store, journal?.from ?? "", file);
    if (journal && fs.existsSync(staged(SUMMARY))) {
      fs.mkdirSync(join(this.path, "graph"), { recursive: true });
      for (const file of [SUMMARY, ...journal.stale]) fs.rmSync(join(this.path, file), { force: true });
      for (const file of [...journal.files.filter((name) => name !== SUMMARY), SUMMARY]) {
        if (fs.existsSync(staged(file))) fs.renameSync(staged(file), join(this.path, file));
      }
    }
    fs.rmSync(join(this.store, JOURNAL), { force: true });
  }
}
