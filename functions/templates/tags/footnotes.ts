// Keeps a page's footnotes as the extension Cite does. A footnote is expanded only when a list shows its group, and
// then without the arguments of any template.
import type { Expansion } from "../expansion.ts";
import { trim } from "../text.ts";
import { attributeOf } from "./attributes.ts";

/** The texts of a group's footnotes by name. A footnote without a name has a number. */
type Group = Map<string | number, string>;

export class Footnotes {
  private readonly groups = new Map<string, Group>();
  /** Set while the content of <references> is read. A footnote there only gives the text of one that is cited above. */
  private listed?: string;

  constructor(private readonly expansion: Expansion) {}

  /** Of several footnotes with the same name, the first with a text counts. */
  add(content: string, attributes: string): void {
    const groupName = this.listed ?? attributeOf(attributes, "group");
    const group: Group = this.groups.get(groupName) ?? new Map();
    const name = attributeOf(attributes, "name") || group.size;
    if (this.listed !== undefined && !group.has(name)) return;
    this.groups.set(groupName, group.set(name, group.get(name) || trim(content)));
  }

  /** Shows a group's footnotes. The group without a name is also listed at the end of the page. */
  list(groupName: string, content = ""): void {
    const { expansion } = this;
    if (this.listed !== undefined) return;
    this.listed = groupName;
    expansion.expandText(content, expansion.root);
    this.listed = undefined;
    const texts = [...(this.groups.get(groupName)?.values() ?? [])];
    this.groups.delete(groupName);
    for (const text of texts) expansion.show(expansion.expandText(text, expansion.root));
  }
}
