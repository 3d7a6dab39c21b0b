// The construct's props for the schedule, and their validation.
import { Token } from "aws-cdk-lib";
import { type GivenOptions, parseRankOptions } from "../functions/base/options.ts";
import { dumpFormatOf, layoutsFor } from "../functions/dumps/find.ts";
import { checkMirrorSettings } from "../functions/dumps/mirror.ts";
import { isWikiName } from "../functions/dumps/wiki-input.ts";
import { optionsOfSeries, type ScheduleSettings } from "../functions/schedule/settings.ts";
import { integerProp } from "./integer-prop.ts";

export interface ScheduleProps {
  /**
   * The wikis to rank whenever they have a new dump, by database name, such as `simplewiki`. The name `all` stands for
   * every Wikipedia, ranked together as one graph of Wikidata items.
   * @default none, and no daily check
   */
  readonly wikis?: readonly string[];
  /**
   * An email or web address for the User-Agent, where Wikimedia can reach you.
   * @default none; `wikis` needs one
   */
  readonly contact?: string;
  /**
   * The server for `wikis` and `wiki:` inputs.
   * @default https://dumps.wikimedia.org
   */
  readonly mirror?: string;
  /**
   * An email address to subscribe to the topic, which receives the results' notices and the alarms.
   * @default none
   */
  readonly email?: string;
  /**
   * How the wikis are ranked: the command's options in camel case, such as `{ format: "sql" }`.
   * @default the command's defaults
   */
  readonly options?: GivenOptions;
  /**
   * How many dated results are kept for each wiki or upload name. The one that `latest` points to is always kept.
   * @default 12
   */
  readonly keepResults?: number;
  /**
   * A result is held back if it has less than this fraction of the pages or links of `latest`. 0 turns this test off.
   * @default 0.8
   */
  readonly holdBelow?: number;
  /**
   * An alarm is raised when a wiki has had no new result for this many days.
   * @default 45
   */
  readonly staleDays?: number;
  /**
   * Minutes between checks, up to a day.
   * @default 1440
   */
  readonly checkMinutes?: number;
}

/**
 * Validates the props and fills in their defaults, so that a mistake fails at synthesis and not in an unattended run.
 */
export function parseScheduleProps(props: ScheduleProps): ScheduleSettings {
  const { wikis = [], options = {}, holdBelow = 0.8 } = props;
  const unknown = wikis.find((wiki) => !isWikiName(wiki));
  if (unknown !== undefined) {
    throw new RangeError(
      `DumpRank's wikis has ${JSON.stringify(unknown)}, and takes database names such as simplewiki, or all.`,
    );
  }
  if (wikis.length > 0 && !props.contact) {
    throw new RangeError(
      "DumpRank's wikis needs a contact, as Wikimedia asks for one: add -c contact=you@example.org.",
    );
  }
  if (!(holdBelow >= 0 && holdBelow <= 1))
    throw new RangeError(`DumpRank's holdBelow is ${holdBelow}, and must be from 0 to 1.`);
  const ifResolved = (text: string | undefined): string | undefined => (Token.isUnresolved(text) ? undefined : text);
  checkMirrorSettings({ mirror: ifResolved(props.mirror), contact: ifResolved(props.contact) });
  // These calls throw if an option is invalid, or if the dump server has no dumps in that format.
  layoutsFor(parseRankOptions(options).format);
  for (const wiki of wikis) dumpFormatOf(parseRankOptions(optionsOfSeries(wiki, { wikis, options })));
  return {
    wikis: [...new Set(wikis)],
    options,
    holdBelow,
    keepResults: integerProp("keepResults", props.keepResults ?? 12, 1, 500),
    staleDays: integerProp("staleDays", props.staleDays ?? 45, 1, 3650),
  };
}
