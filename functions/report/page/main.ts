// This is the entry point of the report's script. It runs in the browser, and draws the page from the embedded data.
import type { ReportData } from "../data.ts";
import { changesSection } from "./changes.ts";
import { convergenceSection } from "./convergence.ts";
import { element } from "./dom.ts";
import { droppedSection, wantedSection } from "./dropped.ts";
import { aboutSection, header } from "./overview.ts";
import { distributionSection, inLinksSection } from "./scores.ts";
import { stepsSection } from "./steps.ts";
import { topSection } from "./top.ts";
import { wikisSection } from "./wikis.ts";

const data = JSON.parse(document.getElementById("data")?.textContent ?? "") as ReportData;

const scores = element("div", { class: "stack" }, distributionSection(data), inLinksSection(data));
const sections = [
  element("div", { class: "pair" }, topSection(data), scores),
  changesSection(data),
  element("div", { class: "pair" }, wikisSection(data), droppedSection(data), wantedSection(data)),
  convergenceSection(data),
  stepsSection(data),
  aboutSection(data),
];
document.body.prepend(header(data), element("main", {}, ...sections));
