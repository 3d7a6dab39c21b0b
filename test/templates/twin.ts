// A slow and plain expander, against which the real one is fuzzed. It shares no code with it, parses a template again at
// every call, and has no limits. It knows transclusion, arguments, <nowiki>, and #if, #ifeq and #switch.
//
// A text is a list of single characters and finished nodes. An open construct is a frame on a stack.

const WHOLE_LINE_COMMENTS = /^\n[ \t]*(?:<!--(?:(?!-->).)*-->[ \t]*)+(?=\n)/s;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** These stand for a "|" and an "=" that divide the innermost braces, if those are ever closed. */
const [PIPE, EQUALS] = [{ written: "|" }, { written: "=" }];

const asText = (items) => items.map((item) => item.written ?? item);

function partsOf(items) {
  const parts = [{ value: [] }];
  for (const item of items) {
    if (item === PIPE) parts.push({ value: [] });
    else if (item === EQUALS) parts.push({ name: parts.pop().value, value: [] });
    else parts.at(-1).value.push(item);
  }
  return parts;
}

/** Returns how many characters at the start of `rest` are left out. */
function hiddenLength(rest, transcluded, onlyIncluded) {
  const patterns = [/^<!--.*?(-->|$)/s, WHOLE_LINE_COMMENTS];
  if (onlyIncluded) patterns.push(/^<\/onlyinclude>.*?(<onlyinclude>|$)/s);
  if (transcluded) patterns.push(/^<noinclude>.*?(<\/noinclude>|$)/s, /^<\/?includeonly>/);
  else patterns.push(/^<includeonly>.*?(<\/includeonly>|$)/s, /^<\/?(noinclude|onlyinclude)>/);
  return patterns.map((pattern) => pattern.exec(rest)?.[0].length).find(Boolean) ?? 0;
}

function parse(text, transcluded) {
  const onlyIncluded = transcluded && text.includes("<onlyinclude>") && text.includes("</onlyinclude>");
  let at = onlyIncluded ? text.indexOf("<onlyinclude>") + "<onlyinclude>".length : 0;
  const stack = [{ opening: "", items: [] }];
  const add = (...items) => stack.at(-1).items.push(...items);
  const open = (kind, opening) => {
    stack.push({ kind, opening, items: [], atLineStart: text[at - 1] === "\n", afterDash: text[at - 1] === "-" });
    at += opening.length;
  };
  const closeAsText = () => {
    const { opening, items } = stack.pop();
    add(...opening, ...asText(items));
  };
  while (at < text.length) {
    const rest = text.slice(at);
    const top = stack.at(-1);
    const wantsEquals = top.items.findLast((item) => item === PIPE || item === EQUALS) === PIPE;
    const hidden = hiddenLength(rest, transcluded, onlyIncluded);
    const nowiki = /^<nowiki\/>|^<nowiki>.*?<\/nowiki>/s.exec(rest);
    if (rest[0] === "\n" && top.kind === "heading") closeAsText();
    else if (hidden > 0) at += hidden;
    else if (nowiki) {
      add("\x7f");
      at += nowiki[0].length;
    } else if (rest.startsWith("{{")) open("braces", /^\{+/.exec(rest)[0]);
    else if (rest.startsWith("[[")) open("link", /^\[+/.exec(rest)[0]);
    else if (/^-\{(?!\{)/.test(rest)) open("conversion", "-{");
    else if (text[at - 1] === "\n" && (wantsEquals ? /^==/ : /^=/).test(rest)) open("heading", "=");
    else if (top.kind === "conversion" && rest.startsWith("}-")) {
      closeAsText();
      add("}", "-");
      at += 2;
    } else if (top.kind === "link" && rest.startsWith("]]")) {
      top.items = ["[", "[", ...top.items, "]", "]"];
      top.opening = top.opening.slice(2);
      if (top.opening.length < 2) closeAsText();
      at += 2;
    } else if (top.kind === "braces" && rest.startsWith("}}")) {
      const braces = top.opening.length >= 3 && rest.startsWith("}}}") ? 3 : 2;
      top.opening = top.opening.slice(braces);
      top.items = [{ braces, parts: partsOf(top.items), atLineStart: top.atLineStart && top.opening === "" }];
      if (top.opening === "{" && top.afterDash) top.kind = "conversion";
      else if (top.opening.length < 2) closeAsText();
      at += braces;
    } else {
      const divides = top.kind === "braces" && (rest[0] === "|" || (rest[0] === "=" && wantsEquals));
      add(divides ? (rest[0] === "|" ? PIPE : EQUALS) : rest[0]);
      at++;
    }
  }
  while (stack.length > 1) closeAsText();
  return stack[0].items;
}

const same = (a, b) => a === b || (NUMBER.test(a) && NUMBER.test(b) && Number(a) === Number(b));

/** `cases` holds the name and the value of each part, expanded and trimmed. */
function switchOn(wanted, cases) {
  const resultFrom = (index) => cases.slice(index).find(({ name }) => name !== undefined)?.value;
  const labels = cases.map(({ name, value }) => name ?? value);
  const match = labels.findIndex((label) => same(label, wanted));
  if (match >= 0 && resultFrom(match) !== undefined) return resultFrom(match);
  if (cases.length > 0 && cases.at(-1).name === undefined) return cases.at(-1).value;
  return labels.includes("#default") ? resultFrom(labels.lastIndexOf("#default")) : "";
}

/** Returns the title of the template that a name means, or undefined if the name is illegal. */
function templateTitle(name) {
  const bare = name.split("#")[0].replace(/ +/g, " ").replace(/ $/, "");
  return /^[ -~]+$/.test(bare) && !/[[\]{}<>|]/.test(bare)
    ? `Template:${bare[0].toUpperCase()}${bare.slice(1)}`
    : undefined;
}

/** `scope` has the wiki's pages, the titles of the templates that are being expanded, and the innermost one's arguments. */
function expand(items, scope) {
  return items.map((item) => (typeof item === "string" ? item : expandNode(item, scope))).join("");
}

function expandNode({ braces, parts: [head, ...parts], atLineStart }, scope) {
  const written = expand(head.value, scope);
  const expanded = parts.map(({ name, value }) => ({ name: name && expand(name, scope), value: expand(value, scope) }));
  const wholes = expanded.map(({ name, value }) => (name === undefined ? value : `${name}=${value}`));
  if (braces === 3) return scope.given.get(written.trim()) ?? wholes[0] ?? `{{{${written}}}}`;
  const result = call(written.trim(), expanded, wholes, scope);
  if (result === undefined) return `{{${[written, ...wholes].join("|")}}}`;
  return !atLineStart && /^([*#:;]|\{\|)/.test(result) ? `\n${result}` : result;
}

function call(name, parts, wholes, { pages, inside }) {
  const [, word, first] = /^(#if|#ifeq|#switch):\s*(.*)$/s.exec(name) ?? [];
  const branch = (index) => wholes[index]?.trim() ?? "";
  const trimmed = parts.map((part) => ({ name: part.name?.trim(), value: part.value.trim() }));
  if (name === "!" && parts.length === 0) return "|";
  if (name === "=" && parts.length === 0) return "=";
  if (word === "#if") return branch(first === "" ? 1 : 0);
  if (word === "#ifeq") return branch(same(first, branch(0)) ? 1 : 2);
  if (word === "#switch") return switchOn(first, trimmed);
  const title = templateTitle(name);
  if (title === undefined) return undefined;
  if (!(title in pages)) return `[[:${title}]]`;
  if (inside.includes(title)) return `<strong class="error">Template loop detected: [[:${title}]]</strong>`;
  let position = 0;
  const given = new Map(
    parts.map(({ name, value }) => (name === undefined ? [String(++position), value] : [name.trim(), value.trim()])),
  );
  return expand(parse(pages[title], true), { pages, inside: [...inside, title], given });
}

/** Expands a page's text. `pages` maps the templates' full titles to their texts. */
export function expandPlainly(text, pages) {
  return expand(parse(text, false), { pages, inside: [], given: new Map() });
}
