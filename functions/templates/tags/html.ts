// Removes the attributes of HTML tags and of tables from expanded text, where they hold links. MediaWiki escapes or drops
// such a link, which arises when a template puts an argument into `title="…"`, or a table's row lacks a line break.

/** The elements that wikitext allows: https://www.mediawiki.org/wiki/Help:HTML_in_wikitext. Any other tag is text. */
const ELEMENTS = new Set(
  `abbr b bdi bdo big blockquote br caption center cite code data dd del dfn div dl dt em font h1 h2 h3 h4 h5 h6 hr i ins
kbd li mark ol p q rb rp rt rtc ruby s samp small span strike strong sub sup table td th time tr tt u ul var wbr`.split(
    /\s/,
  ),
);

const TAG_WITH_BRACKET = /<\/?([a-z][a-z\d]*)[\s/][^<>[]*\[[^<>]*>/gi;
/** The rest of the line that starts a table or a row is all attributes. */
const TABLE_LINE_WITH_BRACKET = /\n[ \t:]*(?:\{\||\|-)[^\n[]*\[[^\n]*/g;

export function removeAttributes(text: string): string {
  const plain = text.replace(TAG_WITH_BRACKET, (tag, name) => (ELEMENTS.has(name.toLowerCase()) ? "<>" : tag));
  const table = plain.indexOf("{|");
  if (table < 0) return plain;
  const line = plain.lastIndexOf("\n", table) + 1;
  return plain.slice(0, line) + `\n${plain.slice(line)}`.replace(TABLE_LINE_WITH_BRACKET, "\n").slice(1);
}
