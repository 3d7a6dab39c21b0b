import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { fileWith, rankInProcess } from "../../pipeline/in-process.ts";

/** Starts a server on the loopback address, which records the paths that it is asked for. */
async function listener() {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.end("fetched");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return { requests, address: `http://127.0.0.1:${server.address().port}` };
}

describe.each([
  [
    "graphml",
    (id) => `<graphml><graph><node id="a"><desc>${id}</desc></node><edge source="a" target="b"/></graph></graphml>`,
  ],
  ["gexf", (id) => `<gexf><meta>${id}</meta><graph><edges><edge source="a" target="b"/></edges></graph></gexf>`],
])("in %s", (root, holding) => {
  const rank = (doctype, text) => rankInProcess(fileWith(`<!DOCTYPE ${root} ${doctype}>\n${holding(text)}`));
  const refusal = /at line 2: "undefined entity"/;

  test("entities that would grow a billionfold are refused and not expanded", async () => {
    const laughs = Array.from({ length: 9 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join("");
    await expect(rank(`[<!ENTITY e0 "ha">${laughs}]`, "&e9;")).rejects.toThrow(refusal);
  });

  test("no external entity or DTD is fetched", async () => {
    const { requests, address } = await listener();
    await expect(rank(`[<!ENTITY far SYSTEM "${address}/entity">]`, "&far;")).rejects.toThrow(refusal);
    const unused = `SYSTEM "${address}/dtd" [<!ENTITY % far SYSTEM "${address}/parameter">]`;
    expect((await rank(unused, "")).summary.pages).toBe(2);
    await (await fetch(`${address}/control`)).text();
    expect(requests).toEqual(["/control"]);
  });
});
