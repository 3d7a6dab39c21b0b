import fc from "fast-check";
import { expect, test } from "vitest";
import { scanHtml } from "../../../functions/formats/html/find-anchors.ts";
import { findContentAnchors } from "../../../functions/formats/html/plain-content.ts";
import { skinContentAnchors, skinRegions } from "../../../functions/formats/html/regions.ts";
import { fuzzing } from "../../wiki/recording.ts";

const USUAL = [
  '<a href="A.html" title="A &amp; B">',
  '<a href="B&amp;C.html" class="mw-redirect" title="B > C">',
  '<a href="D.html">',
  '<a name="top" id="top">',
  "</a>",
  '<div class="x">',
  "</div>",
  "<abbr>",
  "text &lt;a",
  "<!-- start content -->",
  "<!-- end content -->",
  '<!-- <a href="E.html"> -->',
  '<script type="text/javascript">"<a href="F.html"><!--"</script>',
  '<style><a href="G.html"></STYLE>',
  "<title>T</title>",
];
const UNUSUAL =
  '<a href=H>|<A HREF=\'I\'>|<a id="x" href="J">|<!--|-->|<!-->|--!>|<script>|<script/>|</script>|<style>|<title>|<textarea>|<template>|<svg>|<![CDATA[|<?php |<base href="/">'.split(
    "|",
  );

const links = (anchors) => anchors.map(({ href, attributes }) => [href, attributes.title]);

test("the short cut gives the tokenizer's links, or gives up", () => {
  const unit = fc.oneof({ arbitrary: fc.constantFrom(...USUAL), weight: 12 }, fc.constantFrom(...UNUSUAL));
  let answered = 0;
  const property = fc.property(fc.array(unit), fc.array(unit, { size: "medium", maxLength: 20 }), (before, after) => {
    const html = [...before, "<!-- start content -->", ...after].join("");
    const plain = findContentAnchors(html, true);
    if (!plain) return;
    answered++;
    const scanned = scanHtml(html, skinRegions);
    expect([links(plain), undefined]).toEqual([links(skinContentAnchors(scanned)), scanned.base]);
  });
  fc.assert(property, fuzzing(2000));
  expect(answered).toBeGreaterThan(fuzzing(2000).numRuns / 4);
});
