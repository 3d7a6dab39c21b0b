// Draws the page's header and its last section, which say what was ranked and with which options.
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { type Child, element, list, section } from "./dom.ts";
import { formatBytes, formatDuration, formatSignificant } from "./numbers.ts";
import { elapsedSeconds } from "./steps.ts";

function definitionList(className: string, pairs: readonly [term: string, value: Child][]): HTMLElement {
  const items = pairs.map(([term, value]) => element("div", {}, element("dt", {}, term), element("dd", {}, value)));
  return element("dl", { class: className }, ...items);
}

/** Describes the options that make this ranking differ from plain PageRank. */
function describeVariants({ options, weighted }: ReportData): string[] {
  const { from, personalize, reverse, byItem } = options;
  const teleport = from ? from.slice(0, 3).join(", ") + (from.length > 3 ? " and others" : "") : personalize;
  // U+2068 and U+2069 isolate the titles, so that right-to-left text does not reorder the words around it.
  return [
    byItem ? "by Wikidata item" : "",
    teleport ? `as seen from \u2068${teleport}\u2069` : "",
    reverse ? "links reversed" : "",
    weighted && !byItem ? "weighted links" : "",
  ].filter(Boolean);
}

export function header(data: ReportData): HTMLElement {
  const warning = element(
    "div",
    { class: "warning", role: "note" },
    element("strong", {}, "These ranks are partial."),
    " They leave out what could not be read.",
    list(data.warnings),
  );
  const name = element(
    "div",
    {},
    element("p", { class: "kind" }, ["PageRank", ...describeVariants(data)].join(" · ")),
    element("h1", {}, element("bdi", {}, data.name)),
  );
  const figures = definitionList("figures", [
    [data.options.byItem ? "Items" : "Pages", groupDigits(data.pages)],
    ["Links", groupDigits(data.links)],
    ["Rounds", groupDigits(data.rounds)],
    ["Error at most", formatSignificant(data.errorBound, 2)],
    ["Time", formatDuration(elapsedSeconds(data.stages))],
  ]);
  return element("header", {}, name, figures, data.partial && warning);
}

/** Shows the run's options as command-line flags, except those that are off, empty or "auto". */
function optionFlags({ options }: ReportData): HTMLElement {
  const flags = Object.entries(options)
    .filter(([, value]) => value !== false && `${value}` !== "" && value !== "auto")
    .map(([name, value]) => {
      const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
      return element("code", {}, value === true ? flag : `${flag} ${value}`);
    });
  return element("div", { class: "flags" }, ...flags);
}

export function aboutSection(data: ReportData): HTMLElement {
  const { inputs, inputBytes, format, danglingPages, prunedPages, shards, notes, skipped } = data;
  const pruned = prunedPages > 0 ? `, after ${formatCount(prunedPages, "page")} went by pruning` : "";
  const pairs: [string, Child][] = [
    ["Input", list(inputs)],
    ["Read as", inputBytes > 0 ? `${format}, ${formatBytes(inputBytes)}` : format],
    ["Graph", `${formatCount(shards, "shard")}; ${formatCount(danglingPages, "page")} without out-links${pruned}`],
    ["Options", optionFlags(data)],
  ];
  if (notes.length > 0) pairs.push(["Notes", list(notes)]);
  if (skipped.length > 0) pairs.push(["Skipped", list(skipped)]);
  return section(
    "about",
    "About this run",
    "Every page is in ranks.tsv, and every figure in summary.json.",
    definitionList("about", pairs),
  );
}
