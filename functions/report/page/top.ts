// Draws the table of the top pages, with a search box that filters it.
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { type Column, element, focusOn, row, section, table, withBar } from "./dom.ts";
import { formatPercent, formatSignificant } from "./numbers.ts";
import { pageElement } from "./titles.ts";

const FIRST_ROWS = 15;
const MORE_ROWS = 100;

const COLUMNS: Column[] = [
  ["#", "rank"],
  ["Page", "text"],
  ["Score", "number"],
  ["In", "number minor"],
  ["Out", "number minor"],
];

const ITEM_COLUMNS: Column[] = [
  ["#", "rank"],
  ["Item", "text"],
  ["Score", "number"],
  ["Wikis", "number minor"],
  ["In", "number minor"],
  ["Out", "number minor"],
];

/** Normalises text for searching: case and accents are ignored, and an underscore counts as a space. */
function foldForSearch(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{Mn}/gu, "")
    .replaceAll("_", " ")
    .replaceAll("ς", "σ");
}

function leadOf({ top, pages, scoreSum, options }: ReportData): string {
  const inLinksNote = options.byItem
    ? "“Wikis” counts those that have an item, and “In” the items that link to it."
    : "“In” counts the links to a page.";
  if (pages <= 10) return inLinksNote;
  const topTenScore = top.slice(0, 10).reduce((total, [, score]) => total + score, 0);
  return `The first ten hold ${formatPercent(topTenScore, scoreSum)} of all score. ${inLinksNote}`;
}

export function topSection(data: ReportData): HTMLElement {
  const { top, pages, options } = data;
  const [noun, columns] = options.byItem ? ["item", ITEM_COLUMNS] : ["page", COLUMNS];
  const scope = top.length < pages ? `the top ${groupDigits(top.length)} ${noun}s` : formatCount(pages, noun);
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
  const listing = table(columns, []);
  const body = listing.tBodies[0];
  let searchKeys: string[] | undefined;
  let matches: number[] = [];

  function rowOf(index: number): HTMLElement {
    const [title, score, inLinks, outLinks, label, wikis, labelWiki] = top[index];
    const page = withBar(score / top[0][1], pageElement(data, title, label, labelWiki));
    return row(columns, [
      groupDigits(index + 1),
      page,
      formatSignificant(score),
      ...(wikis ? [groupDigits(wikis)] : []),
      groupDigits(inLinks),
      groupDigits(outLinks),
    ]);
  }

  /** Appends the next `count` matches to the table, updates the status line, and returns the new rows. */
  function showMore(count: number): HTMLElement[] {
    const added = matches.slice(body.rows.length, body.rows.length + count).map(rowOf);
    body.append(...added);
    more.hidden = body.rows.length === matches.length;
    listing.hidden = matches.length === 0;
    const shown = `Showing ${groupDigits(body.rows.length)} of`;
    const lookupHint = top.length < pages ? ` in ${scope}. The command “dumprank lookup” finds any ${noun}` : "";
    if (!search.value.trim()) status.textContent = `${shown} ${scope}`;
    else if (matches.length === 0) status.textContent = `No match${lookupHint}.`;
    else status.textContent = `${shown} ${groupDigits(matches.length)} found${lookupHint}.`;
    return added;
  }

  function runSearch(): void {
    const words = foldForSearch(search.value).split(/\s+/).filter(Boolean);
    if (words.length > 0) searchKeys ??= top.map(([title, , , , label = ""]) => foldForSearch(`${title} ${label}`));
    matches = [...top.keys()].filter((index) => words.every((word) => searchKeys?.[index].includes(word)));
    body.replaceChildren();
    showMore(FIRST_ROWS);
  }

  search.addEventListener("input", runSearch);
  more.addEventListener("click", () => focusOn(showMore(MORE_ROWS)[0]));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === search || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    search.focus();
  });
  runSearch();
  return section(
    "pages",
    `Top ${noun}s`,
    leadOf(data),
    search,
    listing,
    element("div", { class: "below" }, status, more),
  );
}
