import { Token } from "aws-cdk-lib";
import { type GivenOptions, parseRankOptions } from "../functions/base/options.ts";
import { layoutsFor } from "../functions/dumps/find.ts";
import { checkMirrorSettings } from "../functions/dumps/mirror.ts";
import { isWikiName } from "../functions/dumps/name.ts";
import type { Settings } from "../functions/schedule/settings.ts";
import { within } from "./within.ts";

export interface ScheduleProps {
  /**
   * The wikis whose every new dump is ranked, by database name, such as `simplewiki`.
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
   * Is subscribed to the topic, and so told of results and alarms.
   * @default none
   */
  readonly email?: string;
  /**
   * How the wikis are ranked: the command's options in camel case, such as `{ format: "sql" }`.
   * @default the command's defaults
   */
  readonly options?: GivenOptions;
  /**
   * How many dated results are kept for each name. The one that `latest` names always is.
   * @default 12
   */
  readonly keepResults?: number;
  /**
   * A result is held back if it has less than this share of the pages, or of the links, of `latest`. 0 holds none.
   * @default 0.8
   */
  readonly holdBelow?: number;
  /**
   * Days without a new result of a wiki that raise an alarm.
   * @default 45
   */
  readonly staleDays?: number;
  /**
   * Minutes between checks, up to a day.
   * @default 1440
   */
  readonly checkMinutes?: number;
}

/** Refuses now what would otherwise fail unattended. */
export function settingsOf(props: ScheduleProps): Settings {
  const { wikis = [], options = {}, holdBelow = 0.8 } = props;
  const unknown = wikis.find((wiki) => !isWikiName(wiki));
  if (unknown !== undefined) {
    throw new RangeError(
      `DumpRank's wikis has ${JSON.stringify(unknown)}, and takes database names such as simplewiki.`,
    );
  }
  if (wikis.length > 0 && !props.contact) {
    throw new RangeError(
      "DumpRank's wikis needs a contact, as Wikimedia asks for one: add -c contact=you@example.org.",
    );
  }
  if (!(holdBelow >= 0 && holdBelow <= 1))
    throw new RangeError(`DumpRank's holdBelow is ${holdBelow}, and must be from 0 to 1.`);
  const known = (text: string | undefined): string | undefined => (Token.isUnresolved(text) ? undefined : text);
  checkMirrorSettings({ mirror: known(props.mirror), contact: known(props.contact) });
  layoutsFor(parseRankOptions(options).format);
  return {
    wikis: [...new Set(wikis)],
    options,
    holdBelow,
    keepResults: within("keepResults", props.keepResults ?? 12, 1, 500),
    staleDays: within("staleDays", props.staleDays ?? 45, 1, 3650),
  };
}
