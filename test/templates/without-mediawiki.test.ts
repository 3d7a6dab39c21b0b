// These rules stand in for what a dump does not hold, or follow the documentation of an extension.
import { expect, test } from "vitest";
import { expansionOf, linksIn, linksOf, smallWiki, textOf } from "./small-wiki.ts";

const wiki = smallWiki({
  "Template:Lua": "{{#invoke:Box|main|[[Own]]}}{{#invoke:Box|other}}",
  Sections: "a<section begin=x/>b<section end=x/>c",
  Last: "",
});

test("a call of Lua shows its own arguments and those of its template, and is counted", () => {
  const expansion = expansionOf(wiki);
  expect(linksIn(wiki, expansion.run("{{Lua|[[A]]|b=[[B]]}}{{None|[[C]]}}"))).toBe("A,B,Own");
  expect(expansion.calls).toEqual({ found: 1, missing: 1, lua: 2 });
});

test.each([
  ["{{#property:P1}}{{#statements:P1}}{{#coordinates:1|2}}", ""],
  ["{{#ifexist:Media:A.png|y|n}}", "y"],
  ["{{#vardefine:a|1}}{{#var:a}}{{#var:b|2}}{{#varexists:a|y|n}}{{#vardefineecho:c|3}}", "12y3"],
  ["{{#lst:Sections|x}} {{#lstx:Sections|x}}", "b ac"],
  ["{{#time:Y-m-d H:i|+1 day}}", "2024-03-06 14:07"],
])("%j gives %j", (text, expanded) => {
  expect(textOf(wiki, text)).toBe(expanded);
});

test("#ifexist answers for 500 titles, and then says no", () => {
  const asking = (count) => Array.from({ length: count }, (_, i) => `{{#ifexist:P${i}}}`).join("");
  expect(linksOf(wiki, `${asking(499)}{{#ifexist:Last|[[Yes]]|[[No]]}}`)).toBe("Yes");
  expect(linksOf(wiki, `${asking(500)}{{#ifexist:Last|[[Yes]]|[[No]]}}`)).toBe("No");
});
