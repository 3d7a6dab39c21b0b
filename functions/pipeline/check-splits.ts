// Goes through the splits' receipts in order, and checks that together the splits have read each text whole. It reports
// the first fault, and reads again any split that began in the middle of a record.
import { addCounts } from "../base/arrays.ts";
import type { FaultRecord } from "../base/fault.ts";
import { formatCount } from "../base/wording.ts";
import { checkBz2Traces } from "../codecs/bz2/index.ts";
import type { ReviewedText } from "../formats/format.ts";
import { damageError, faultError, faultMessage } from "../inputs/fault-message.ts";
import { MAX_LISTED } from "../inputs/findings.ts";
import type { ParseResult, PlannedText } from "./receipts.ts";
import { reparsedSplitKey } from "./split-packs.ts";
import type { TaskOutput } from "./step.ts";
import type { Receipt, Task } from "./task.ts";

/** Reads a split whose first record starts `skip` bytes in. */
type ReadSplit<Result> = (
  task: Task,
  split: number,
  skip: number,
  spellsNumbers: boolean,
) => Promise<TaskOutput<Result>>;

/** Adds up the splits' tallies of each name. */
export function addTallies(splits: readonly ParseResult[]): Record<string, number> {
  return addCounts(splits.map(({ tallies }) => tallies));
}

export class SplitChecker<Result extends ParseResult> {
  readonly notes: string[] = [];
  readonly reparsed: number[] = [];
  readonly warnings: string[] = [];
  private pages = 0;
  private links = 0;
  private parsedInThisCall = 0;

  constructor(
    private readonly task: Task,
    readonly parsed: Result[],
    private readonly allowPartial: boolean,
    private readonly again: { step: "gather" | "catalog"; read: ReadSplit<Result> },
  ) {}

  /** Checks the splits of one text. It returns false if the task must pause first. */
  async checkText({ text, firstSplit, splits }: PlannedText): Promise<boolean> {
    let lines = 0;
    for (let split = firstSplit; split < firstSplit + splits; split++) {
      const skip = split > firstSplit ? this.parsed[split - 1].overrun : 0;
      if (skip > 0 && !(await this.reparse(split, skip))) return false;
      const { damage, fault, ...counts } = this.parsed[split];
      const withTextLine = (record: FaultRecord): FaultRecord => ({
        ...record,
        line: record.line && lines + record.line,
      });
      this.pages += counts.pages;
      this.links += counts.links;
      for (const record of damage) this.reportDamage(text, withTextLine(record));
      if (fault) throw faultError(text.name, withTextLine(fault), text);
      lines += counts.lines;
    }
    const ofText = this.parsed.slice(firstSplit, firstSplit + splits);
    const broken = text.codec === "bz2" && checkBz2Traces(ofText.map(({ trace }) => trace));
    if (broken && ofText.every(({ damage }) => damage.length === 0)) this.reportDamage(text, broken.record);
    return true;
  }

  /** Has the splits of a checked text turn their numbers into titles. It returns false if the task must pause first. */
  async spellNumbers({ firstSplit, splits }: PlannedText): Promise<boolean> {
    for (let split = firstSplit; split < firstSplit + splits; split++) {
      const skip = split > firstSplit ? this.parsed[split - 1].overrun : 0;
      if (this.parsed[split].numbered && !(await this.reparse(split, skip, true))) return false;
    }
    return true;
  }

  /** Returns a checked text as its format's `review` sees it. `isAlone` says that no other text has links. */
  forReview({ text, layout, firstSplit, splits }: PlannedText, isAlone: boolean): ReviewedText<unknown> {
    const parsed = this.parsed.slice(firstSplit, firstSplit + splits);
    const isKnownToBeDamaged = text.truncated || parsed.some(({ damage }) => damage.length > 0);
    return {
      name: text.name,
      layout,
      tallies: addTallies(parsed),
      damage: (fault) => isKnownToBeDamaged || this.reportDamage(text, fault, "the rows that it has"),
      note: (note) => this.notes.push(isAlone ? note : `${text.name}: ${note}`),
    };
  }

  /** Says what `--allow-partial` would rank of a text that is damaged at the current split. */
  private readableSoFar(): string | undefined {
    const before =
      this.pages > 0 ? `${formatCount(this.pages, "page")}, redirects included,` : formatCount(this.links, "link");
    return this.pages + this.links > 0 ? `the ${before} before that point, and any after it` : undefined;
  }

  private reportDamage(text: PlannedText["text"], fault: FaultRecord, readable = this.readableSoFar()): void {
    if (!this.allowPartial) throw damageError(text.name, fault, text, readable);
    if (this.warnings.length < MAX_LISTED) this.warnings.push(faultMessage(text.name, fault, text));
  }

  /** Parses a split again from `skip` bytes in, unless an earlier call did. It returns false if time is too short. */
  private async reparse(split: number, skip: number, spellsNumbers = false): Promise<boolean> {
    const { task } = this;
    const key = reparsedSplitKey(task, this.again.step, split);
    const stored = (await task.tryOpen<Receipt<Result>>(key))?.meta.result;
    const earlier = spellsNumbers && stored?.numbered ? undefined : stored;
    // Each call parses at least one split, so that it makes progress however little time it has.
    if (!earlier && this.parsedInThisCall++ > 0 && task.mustPause()) return false;
    this.parsed[split] = earlier ?? (await task.finish(await this.again.read(task, split, skip, spellsNumbers), key));
    if (!this.reparsed.includes(split)) this.reparsed.push(split);
    return true;
  }
}
