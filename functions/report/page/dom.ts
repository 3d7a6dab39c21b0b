// Builds the page's DOM elements. A string child always becomes a text node, so a title can never inject markup.

/** A child of an element. `false` and `undefined` are left out, which allows `condition && child`. */
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  created.append(...children.filter((child) => child !== false && child !== undefined));
  return created;
}

/** Creates a section of the report. `lead` is the introductory text below its heading. */
export function section(id: string, heading: string, lead: string, ...children: Child[]): HTMLElement {
  const head = [element("h2", { id: `${id}-heading` }, heading), element("p", { class: "lead" }, lead)];
  return element("section", { id, "aria-labelledby": `${id}-heading` }, ...head, ...children);
}

export function list(items: readonly string[]): HTMLElement {
  return element("ul", {}, ...items.map((item) => element("li", {}, item)));
}

/** A table column: its heading, and the CSS class of its cells. */
export type Column = [heading: string, kind: "text" | "number" | "number minor" | "rank"];

export function row(columns: readonly Column[], cells: readonly Child[]): HTMLElement {
  return element("tr", {}, ...cells.map((cell, index) => element("td", { class: columns[index][1] }, cell)));
}

export function table(columns: readonly Column[], rows: readonly Child[][]): HTMLTableElement {
  const headings = columns.map(([heading, kind]) => element("th", { scope: "col", class: kind }, heading));
  const body = element("tbody", {}, ...rows.map((cells) => row(columns, cells)));
  return element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body);
}

/** Creates a table that shows `initialRows` rows, with a button that shows the rest. */
export function expandableTable(
  columns: readonly Column[],
  rows: readonly Child[][],
  initialRows: number,
): HTMLElement {
  const created = table(columns, rows.slice(0, initialRows));
  const more = element("button", { type: "button" }, `Show ${rows.length - initialRows} more`);
  more.addEventListener("click", () => {
    const added = rows.slice(initialRows).map((cells) => row(columns, cells));
    created.tBodies[0].append(...added);
    more.remove();
    focusOn(added[0]);
  });
  return element("div", {}, created, rows.length > initialRows && more);
}

/** Moves the keyboard focus to an element without scrolling, so that tabbing continues from there. */
export function focusOn(target: HTMLElement): void {
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
}

/** Puts content over a background bar, whose length is `share` of the full width, from 0 to 1. */
export function withBar(share: number, ...content: Child[]): HTMLElement {
  return element("div", { class: "barred", style: `--share:${share.toFixed(4)}` }, ...content);
}
