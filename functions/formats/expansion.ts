// Says what `--templates expand` means for a format.
import type { Options } from "../base/options.ts";
import type { Format } from "./format.ts";

/** Expanding templates multiplies a wiki's links by about this factor. */
export const EXPANSION_FACTOR = 3;

export function expandsTemplates({ templates }: Format, options: Options): boolean {
  return templates === "expandable" && options.templates === "expand";
}

export function bytesPerLinkOf(format: Format, options: Options): number {
  return format.bytesPerLink / (expandsTemplates(format, options) ? EXPANSION_FACTOR : 1);
}
