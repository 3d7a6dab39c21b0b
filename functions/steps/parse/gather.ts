// Goes through the splits in order, and checks that together they read each text whole.
import pMap from "p-map";
import { sum } from "../../base/arrays.ts";
import type { FaultRecord } from "../../base/fault.ts";
import { counted } from "../../base/wording.ts";
import { checkBz2Traces } from "../../codecs/bz2/index.ts";
import { loadFormat } from "../../formats/registry.ts";
import { damageError, faultError, faultMessage } from "../../inputs/fault-message.ts";
import { MAX_LISTED } from "../../inputs/findings.ts";
import { resolveBytes } from "../../pipeline/sizing.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/state.ts";
import { PAUSED, type WorkStep } from "../../pipeline/step.ts";
import { PARALLEL_READS, type Receipt, type Task } from "../../pipeline/task.ts";
import { Pack } from "../../store/pack.ts";
import type { PlannedText } from "../read/plan.ts";
import { type Parsed, parseSplit } from "./parse.ts";

export interface Gathered {
  /** Splits that began inside a record, and were read again from its end. */
  redone: number[];
  links: number;
  titles: number;
  titleBytes: number;
  notes: string[];
  /** Damage that `--allow-partial` let pass. */
  warnings: string[];
}

function redoneKey(task: Task, split: number): string {
  return task.key("gather", 0, `split-${split}`);
}

/** The pack that holds a split's titles and links. */
export async function openSplit(task: Task, split: number): Promise<Pack<Receipt<Parsed>>> {
  const { redone } = await task.result("gather");
  return Pack.open(task.store, redone.includes(split) ? redoneKey(task, split) : task.key("parse", split));
}

class Gathering {
  readonly redone: number[] = [];
  readonly warnings: string[] = [];
  private pages = 0;
  private links = 0;
  private reads = 0;

  constructor(
    private readonly task: Task,
    readonly parsed: Parsed[],
    private readonly allowPartial: boolean,
  ) {}

  /** False if time ran out first. */
  async text({ text, firstSplit, splits }: PlannedText): Promise<boolean> {
    let lines = 0;
    for (let split = firstSplit; split < firstSplit + splits; split++) {
      const skip = split > firstSplit ? this.parsed[split - 1].overrun : 0;
      if (skip > 0 && !(await this.redo(split, skip))) return false;
      const { damage, fault, ...counts } = this.parsed[split];
      const placed = (record: FaultRecord): FaultRecord => ({ ...record, line: record.line && lines + record.line });
      this.pages += counts.pages;
      this.links += counts.links;
      for (const record of damage) this.damage(text, placed(record));
      if (fault) throw faultError(text.name, placed(fault), text);
      lines += counts.lines;
    }
    const own = this.parsed.slice(firstSplit, firstSplit + splits);
    const broken = text.codec === "bz2" && checkBz2Traces(own.map(({ trace }) => trace));
    if (broken && own.every(({ damage }) => damage.length === 0)) this.damage(text, broken.record);
    return true;
  }

  private damage(text: PlannedText["text"], fault: FaultRecord): void {
    const before = this.pages > 0 ? `${counted(this.pages, "page")}, redirects included,` : counted(this.links, "link");
    const readable = this.pages + this.links > 0 ? `the ${before} before that point, and any after it` : undefined;
    if (!this.allowPartial) throw damageError(text.name, fault, text, readable);
    if (this.warnings.length < MAX_LISTED) this.warnings.push(faultMessage(text.name, fault, text));
  }

  private async redo(split: number, skip: number): Promise<boolean> {
    const { task } = this;
    const key = redoneKey(task, split);
    const earlier = await task.find<Receipt<Parsed>>(key);
    // Each call does at least one, so that it gets on however little time it has.
    if (!earlier && this.reads++ > 0 && task.mustPause()) return false;
    this.parsed[split] = earlier?.meta.result ?? (await task.finish(await parseSplit(task, split, skip), key));
    this.redone.push(split);
    return true;
  }
}

export const step: WorkStep<Gathered> = {
  async make(task) {
    const [{ options, name }, plan] = await Promise.all([task.result("survey"), task.result("plan")]);
    const receipt = async (split: number): Promise<Parsed> =>
      (await Pack.open<Receipt<Parsed>>(task.store, task.key("parse", split))).meta.result;
    const gathering = new Gathering(
      task,
      await pMap(Array(plan.splits).keys(), receipt, PARALLEL_READS),
      options.allowPartial,
    );
    for (const text of plan.texts) if (!(await gathering.text(text))) return PAUSED;

    const { parsed, redone, warnings } = gathering;
    const tallies: Record<string, number> = {};
    for (const [what, count] of parsed.flatMap((split) => Object.entries(split.tallies))) {
      tallies[what] = (tallies[what] ?? 0) + count;
    }
    (await loadFormat(plan.format)).conclude?.(tallies, name, options);
    const total = (count: "links" | "titles" | "titleBytes"): number => sum(parsed.map((split) => split[count]));
    const notes = [...new Set(parsed.flatMap((split) => split.notes))].slice(0, MAX_LISTED);
    return {
      result: {
        redone,
        links: total("links"),
        titles: total("titles"),
        titleBytes: total("titleBytes"),
        notes,
        warnings,
      },
    };
  },

  async nextState({ titles, titleBytes }, task) {
    const { partitions } = await task.result("plan");
    const bytes = resolveBytes(titles / partitions, titleBytes / partitions);
    return withFanOuts(task.state, { partitions: fanOutOf(partitions, bytes, task.capacity) });
  },
};
