// Keeps a page's footnotes as the extension Cite does. A footnote is expanded only when a list shows its group, and
// then without the arguments of any template.
import type { Expansion } from "../expansion.ts";
import { trim } from "../text.ts";
import { attributesOf } from "./attributes.ts";
import { FOOTNOTE_MARKER } from "./names.ts";

const ATTRIBUTES = ["name", "group", "follow", "extends", "details", "dir"];
const HIDDEN = /<!--.*?(?:-->|$)|<(nowiki|pre|code)>.*?(?:<\/\1>|$)/gis;
const INNER_TAG = /<ref(?:erences)?\b/i;

interface Footnote {
  /** In a list, a footnote that names no group has the list's. */
  group: string | undefined;
  name: string;
  text: string;
}

/** Returns undefined if Cite shows an error in the footnote's place. A <ref> in it means that a </ref> is missing. */
function footnoteOf(content: string, written: string): Footnote | undefined {
  const attributes = attributesOf(written);
  const { group, name = "" } = attributes;
  if (/^\d+$/.test(name) || Object.keys(attributes).some((key) => !ATTRIBUTES.includes(key))) return undefined;
  if (INNER_TAG.test(content) && INNER_TAG.test(content.replace(HIDDEN, ""))) return undefined;
  return { group, name, text: trim(content) };
}

export class Footnotes {
  private readonly groups = new Map<string, Footnote[]>();
  /** Has an entry for each <ref> since the last list. */
  private recent: (Footnote | undefined)[] = [];
  /** A list inside a list is an error, and so is a footnote that arises while another is shown. */
  private state: "citing" | "defining" | "showing" = "citing";

  constructor(private readonly expansion: Expansion) {}

  add(content: string, attributes: string): void {
    if (this.state === "showing") return;
    const footnote = footnoteOf(content, attributes);
    this.recent.push(footnote);
    if (!footnote) return;
    const group = this.groups.get(footnote.group ?? "");
    if (group) group.push(footnote);
    else this.groups.set(footnote.group ?? "", [footnote]);
  }

  /**
   * Shows a group's footnotes. The group without a name is also listed at the end of the page. Of several footnotes
   * with the same name, the first with a text counts. One in the list's content only gives a text to one that is cited.
   */
  list(group: string, content = ""): void {
    const { expansion } = this;
    if (this.state !== "citing" || (content === "" && this.groups.size === 0)) return;
    this.state = "defining";
    const defined = this.takeDefinitions(content);
    const texts = new Map<string | number, string>();
    for (const { name, text } of this.groups.get(group) ?? []) texts.set(name || texts.size, texts.get(name) || text);
    for (const { name, text, group: own = group } of defined) {
      if (own === group && texts.get(name) === "") texts.set(name, text);
    }
    this.groups.delete(group);
    this.state = "showing";
    for (const text of texts.values()) expansion.show(expansion.expandText(text, expansion.root));
    this.state = "citing";
  }

  /** Takes back the footnotes in a list's content. With `#tag`, they were added before the list was known. */
  private takeDefinitions(content: string): Footnote[] {
    const { expansion } = this;
    const before = this.recent.length - (content.split(FOOTNOTE_MARKER).length - 1);
    expansion.show(expansion.expandText(content, expansion.root));
    const defined = this.recent.splice(Math.max(0, before)).filter((footnote) => footnote !== undefined);
    for (const { group = "" } of defined) this.groups.get(group)?.pop();
    this.recent = [];
    return defined;
  }
}
