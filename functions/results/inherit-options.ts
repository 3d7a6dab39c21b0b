// Decides the options of a run whose input is a results folder, so that its stored graph is ranked again.
import { basename } from "node:path";
import { BadInput } from "../base/errors.ts";
import { flagOf } from "../base/option-parsing.ts";
import { isWeighted, type Options, weightName } from "../base/options.ts";
import type { Manifest } from "./manifest.ts";

/** These options shaped the graph when it was built, so a later run cannot change them. */
const BUILD_OPTIONS = [
  "missing",
  "redirects",
  "namespaces",
  "htmlLinks",
  "templates",
  "duplicates",
  "columns",
  "weights",
  "nodes",
] as const;

type FixedOption = (typeof BUILD_OPTIONS)[number] | "labels";

/** Returns an option's value as text that is equal for equal meanings. */
function canonical(options: Options, option: FixedOption): string {
  if (option === "namespaces") return String([...new Set([options.namespaces].flat())].sort());
  // The same file has another address once it has been uploaded to a stack.
  if (option === "nodes") return basename(options.nodes ?? "");
  if (option === "templates") return options.templates ?? "ignore";
  if (option === "weights") return weightName(options) ?? "";
  return String(options[option] ?? (option === "labels" ? "enwiki" : "1,2"));
}

/**
 * Returns the options for ranking a stored graph again: `given`, with the graph's values for `BUILD_OPTIONS`. A graph
 * of items also keeps `byItem` and its labels. `explicit` holds the options as the user wrote them, without defaults.
 * It throws `BadInput` if one of those conflicts with the graph, or if the graph is partial and --allow-partial is not
 * set.
 */
export function inheritOptions(
  given: Options,
  explicit: object,
  { options: built, warnings, undirectedLinks }: Manifest,
  name: string,
): Options {
  // --duplicates makes no difference to a graph of items, so no value of it conflicts.
  const fixed: readonly FixedOption[] = built.byItem
    ? [...BUILD_OPTIONS.filter((option) => option !== "duplicates"), "labels"]
    : BUILD_OPTIONS;
  const conflict =
    given.selfLinks === "keep" && built.selfLinks === "drop"
      ? "selfLinks"
      : fixed.find(
          (option) => Reflect.get(explicit, option) != null && canonical(given, option) !== canonical(built, option),
        );
  if (conflict) {
    const flag = flagOf(conflict);
    const value = conflict === "selfLinks" ? built.selfLinks : (built[conflict] ?? canonical(built, conflict));
    throw new BadInput(
      `${name} holds a graph that was built ${value ? `with ${flag} ${value}` : `without ${flag}`}, which cannot be changed now.\n` +
        `Leave ${flag} out, or rank the dump itself.`,
    );
  }
  if (built.undirected && given.undirected === false) {
    throw new BadInput(`${name} holds a graph that was built with --undirected.\nRank the input itself without it.`);
  }
  // Adding the reverse of every link would count the undirected ones twice.
  if (given.undirected && undirectedLinks === "some" && (isWeighted(built) || built.duplicates === "count")) {
    throw new BadInput(
      `${name} holds a graph with directed and undirected links, which it no longer tells apart.\nRank the input itself with --undirected.`,
    );
  }
  if (warnings.length > 0 && !given.allowPartial) {
    throw new BadInput(
      `${name} holds a partial graph: ${warnings[0]}\nPass --allow-partial to rank it again all the same.`,
    );
  }
  return {
    ...given,
    ...Object.fromEntries(BUILD_OPTIONS.map((option) => [option, built[option]])),
    ...(built.byItem && { byItem: true, labels: built.labels }),
    undirected: given.undirected ?? built.undirected,
    selfLinks: given.selfLinks ?? built.selfLinks,
  };
}
