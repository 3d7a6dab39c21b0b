import fc from "fast-check";
import { expect, test } from "vitest";
import { AddressResolver } from "../../../functions/formats/html/addresses.ts";
import { fuzzing } from "../../wiki/recording.ts";

test.each([
  ["b.html", "docs/a/b.html"],
  ["./b.html?x=1#top", "docs/a/b.html"],
  ["../../../../b.html", "b.html"],
  ["/b.html", "b.html"],
  ["..", "docs/index.html"],
  ["/", "index.html"],
  ["?page=2", "docs/a/50% off?.html"],
  [" caf%C3%A9 menu.html\n", "docs/a/café menu.html"],
  ["cafe%CC%81.html", "docs/a/café.html"],
  ["caf%E9.html", "docs/a/café.html"],
  ["100%.html", "docs/a/100%.html"],
  ["..\\b.html", "docs/b.html"],
  ["%01%09.html", "docs/a/\ufffd\\t.html"],
  ["#top", undefined],
  ["//example.org/b.html", undefined],
  ["HTTP://example.org/b.html", undefined],
  ["mailto:someone@example.org", undefined],
  ["javascript:void(0)", undefined],
])("%j leads to %j", (address, path) => {
  expect(new AddressResolver("docs/a/50% off?.html").pathOf(address)).toBe(path);
});

test("a base moves all addresses, also out of the site", () => {
  expect(new AddressResolver("docs/a.html", "../other/").pathOf("b.html")).toBe("other/b.html");
  expect(new AddressResolver("docs/a.html", "/").pathOf("#top")).toBe("index.html");
  expect(new AddressResolver("docs/a.html", "https://example.org/").pathOf("b.html")).toBeUndefined();
});

test("an address is resolved as the URL parser resolves it, with or without the short cut", () => {
  const unit = fc.constantFrom("../", "../", "/", "./", "a", "b/", ".html", ":", "%2e", "%7E", "(", "'", ".", "?", "#");
  const page = fc.constantFrom("x.html", "p/x.html", "p/q r/é/x.html");
  const property = fc.property(page, fc.string({ unit, minLength: 1 }), (path, address) => {
    const url = URL.parse(address, `http://site.invalid/${path}`);
    const inside = url?.host === "site.invalid" && !address.startsWith("#");
    const expected = inside
      ? decodeURIComponent(url.pathname.replace(/\/+/g, "/").replace(/\/$/, "/index.html")).slice(1)
      : undefined;
    expect(new AddressResolver(path).pathOf(address)).toBe(expected);
  });
  fc.assert(property, fuzzing(3000));
});
