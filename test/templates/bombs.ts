// Pages that would take hours or gigabytes to expand without limits.

const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");
const long = (unit, length = 2 ** 19) => unit.repeat(length / unit.length);

/** Each of 40 templates calls the next, which is written as "@", in the way that `step` says. */
function chain(step, last = "x") {
  return (name) => ({
    ...Object.fromEntries(
      Array.from({ length: 40 }, (_, i) => [name + (i || ""), step.replaceAll("@", name + (i + 1))]),
    ),
    [`${name}40`]: last,
  });
}

/** Expands a text without end. The results are thrown away, so that the limit on their size is of no help. */
const repeated = (text) => chain("{{#if:{{@}}{{@}}}}", `{{#if:${text}}}`);
/** Does so with a number in `{{{1}}}` that is different each time, so that no cache is of help. */
const numbered = (text) => chain("{{#if:{{@|{{{1|}}}0}}{{@|{{{1|}}}1}}}}", `{{#if:${text}}}`);
const recursive = (text) => (name) => ({ [name]: text.replaceAll("@", name) });

/** Each bomb takes a name, and gives its templates by their names. The template of that name sets it off. */
export const BOMBS = {
  "doubling calls": chain("{{@}}{{@}}"),
  "doubling empty calls": chain("{{@}}{{@}}", ""),
  "doubling arguments": chain("{{@|{{{1|[[x]]}}}{{{1|[[x]]}}}}}", "{{{1}}}"),
  "doubling footnotes": chain("<ref>{{@}}</ref><ref>{{@}}</ref><references/>".repeat(1000), "[[x]]"),
  "doubling #tag": chain("{{#tag:poem|{{@}}{{@}}[[x]]}}"),
  "doubling a variable": chain("{{#vardefine:a|x{{#var:a}}{{#var:a}}}}{{@}}"),
  "recursion through galleries": recursive("<gallery>a|{{@}}{{@}}</gallery>"),
  "nested arguments": recursive(`${long("{{lc:", 50_000)}${long("}}", 20_000)}`),
  "nested defaults": recursive(`${long("{{{a|", 50_000)}${long("}}}", 30_000)}`),
  "nested defaults in galleries": recursive(`${long("{{{a|", 2000)}<gallery>a|{{@}}</gallery>${long("}}}", 1200)}`),
  "trimming blanks": repeated(`{{#if:x|${long(" ")}}}`),
  "many parts": repeated(`{{#switch:x${long("|")}}}`),
  "many computed names": (name) => ({ ...repeated(`{{${name}E${long("|{{!}}=")}}}`)(name), [`${name}E`]: "" }),
  "a long number in #switch": repeated(`{{#switch:${long("1")}${long("|2=")}}}`),
  "character references": repeated(`{{#ifeq:${long("&lt;")}|x}}`),
  "#iferror": repeated(`{{#iferror:${long('<p class="')}}}`),
  "#expr": repeated(`{{#expr:${long("1+")}1}}`),
  rounding: repeated("{{#expr:1/3 round 5}}"),
  "reading dates": repeated(`{{#time:Y|${long("1 day ", 198)}}}`),
  "other calendars": repeated(`{{#time:${long("xiY", 3000)}}}`),
  "the present": repeated("{{CURRENTTIMESTAMP}}"),
  "unknown languages": repeated("{{#time:Y||zz}}"),
  "names of languages": repeated("{{#language:de}}"),
  formatnum: repeated(`{{formatnum:${long(`${"1".repeat(99)} `)}}}`),
  urlencode: repeated(`{{urlencode:${long("é")}}}`),
  anchorencode: repeated(`{{anchorencode:${long("[[a|'")}}}`),
  padleft: repeated(`{{padleft:|1|${long("é", 1000)}}}`),
  plural: repeated("{{plural:5|a|b}}"),
  "#replace": repeated(`{{#replace:${long("a", 1000)}|a|}}`),
  "long names of subpages": repeated(`{{/${long("\u0301\u0323", 900)}}}`),
  "missing templates": numbered("{{x{{{1}}}}}"),
  "titles of accents": numbered(`{{PAGENAME:{{{1}}}${long("\u0301\u0323", 900)}}}`),
  "long names of variables": numbered(`{{#vardefine:${long("a", 17_000)}{{{1}}}|}}`),
  attributes: repeated(`<ref ${long("a ")}/>`),
  "lines of a gallery": repeated(`<gallery>${long("a|\n")}</gallery>`),
  "areas of an image map": repeated(`<imagemap>File:A\n${long("default [[a]]\n")}</imagemap>`),
  "fields of an infobox": chain(
    `{{@|a=${long("x", 20_000)}}}`.repeat(2),
    `<infobox>${long("<data source=a/>")}</infobox>`,
  ),
  "parsing a tag's content": repeated(`<poem>${long("{{")}</poem>`),
  "the source of a template": (name) => ({ ...repeated(`{{msgnw:${name}S}}`)(name), [`${name}S`]: long("{") }),
  "more templates than are cached": (name) => ({
    ...repeated(many(12, (i) => `{{${name}L${i}}}`))(name),
    ...Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`${name}L${i}`, long("<!---->", 2 ** 20)])),
  }),
};
