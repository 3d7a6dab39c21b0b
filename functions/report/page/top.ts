// The top pages, and the search among them.
import { counted, grouped } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { type Column, element, focusOn, row, section, table, withBar } from "./dom.ts";
import { percent, significant } from "./numbers.ts";
import { titled } from "./titles.ts";

const FIRST_ROWS = 15;
const MORE_ROWS = 100;

const COLUMNS: Column[] = [
  ["#", "rank"],
  ["Page", "text"],
  ["Score", "number"],
  ["In", "number minor"],
  ["Out", "number minor"],
];

/** Case, accents and a wiki address's underscores make no difference to a search. */
function folded(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{Mn}/gu, "")
    .replaceAll("_", " ")
    .replaceAll("ς", "σ");
}

function leadOf({ top, pages, scoreSum }: ReportData): string {
  const about = "“In” counts the links to a page.";
  if (pages <= 10) return about;
  const held = top.slice(0, 10).reduce((total, [, score]) => total + score, 0);
  return `The first ten hold ${percent(held, scoreSum)} of all score. ${about}`;
}

export function topSection(data: ReportData): HTMLElement {
  const { top, pages, wiki } = data;
  const scope = top.length < pages ? `the top ${grouped(top.length)} pages` : counted(pages, "page");
  const search = element("input", {
    type: "search",
    placeholder: `Search ${scope}`,
    "aria-label": `Search ${scope}`,
    "aria-keyshortcuts": "/",
    autocomplete: "off",
    spellcheck: "false",
    dir: "auto",
  });
  const status = element("p", { role: "status" });
  const more = element("button", { type: "button" }, "Show more");
  const listing = table(COLUMNS, []);
  const body = listing.tBodies[0];
  let keys: string[] | undefined;
  let found: number[] = [];

  function rowOf(index: number): HTMLElement {
    const [title, score, inLinks, outLinks] = top[index];
    const page = withBar(score / top[0][1], titled(title, wiki));
    return row(COLUMNS, [grouped(index + 1), page, significant(score), grouped(inLinks), grouped(outLinks)]);
  }

  function show(count: number): HTMLElement[] {
    const added = found.slice(body.rows.length, body.rows.length + count).map(rowOf);
    body.append(...added);
    more.hidden = body.rows.length === found.length;
    listing.hidden = found.length === 0;
    const shown = `Showing ${grouped(body.rows.length)} of`;
    const rest = top.length < pages ? ` in ${scope}. The command “dumprank lookup” finds any page` : "";
    if (!search.value.trim()) status.textContent = `${shown} ${scope}`;
    else if (found.length === 0) status.textContent = `No match${rest}.`;
    else status.textContent = `${shown} ${grouped(found.length)} found${rest}.`;
    return added;
  }

  function find(): void {
    const words = folded(search.value).split(/\s+/).filter(Boolean);
    if (words.length > 0) keys ??= top.map(([title]) => folded(title));
    found = [...top.keys()].filter((index) => words.every((word) => keys?.[index].includes(word)));
    body.replaceChildren();
    show(FIRST_ROWS);
  }

  search.addEventListener("input", find);
  more.addEventListener("click", () => focusOn(show(MORE_ROWS)[0]));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === search || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    search.focus();
  });
  find();
  return section("pages", "Top pages", leadOf(data), search, listing, element("div", { class: "below" }, status, more));
}
