// Decides the options of a run whose input is a results folder, so that its stored graph is ranked again.
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import type { Manifest } from "./manifest.ts";

/** These options shaped the graph when it was built, so a later run cannot change them. */
const BUILD_OPTIONS = ["missing", "redirects", "namespaces", "htmlLinks", "duplicates", "columns"] as const;

/**
 * Returns the options for ranking a stored graph again: `given`, with the graph's values for `BUILD_OPTIONS`.
 * `explicit` holds the options as the user wrote them, without defaults. It throws `BadInput` if one of those conflicts
 * with the graph, or if the graph is partial and --allow-partial is not set.
 */
export function inheritOptions(
  given: Options,
  explicit: object,
  { options: built, warnings }: Manifest,
  name: string,
): Options {
  const canonical = (options: Options, option: (typeof BUILD_OPTIONS)[number]): string =>
    String(option === "namespaces" ? [...new Set([options[option]].flat())].sort() : (options[option] ?? "1,2"));
  const conflict =
    given.selfLinks === "keep" && built.selfLinks === "drop"
      ? "selfLinks"
      : BUILD_OPTIONS.find(
          (option) => Reflect.get(explicit, option) != null && canonical(given, option) !== canonical(built, option),
        );
  if (conflict) {
    const flag = `--${conflict.replace("L", "-l")}`;
    throw new BadInput(
      `${name} holds a graph that was built with ${flag} ${built[conflict] ?? "1,2"}, which cannot be changed now.\n` +
        `Leave ${flag} out, or rank the dump itself.`,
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
    selfLinks: given.selfLinks ?? built.selfLinks,
  };
}
