// Tells a page's content from its navigation, for `--html-links content`. A region is a part of a page, and is
// represented by one bit. Each function named `…Regions` returns the regions that an element opens.
import { type Anchor, type Attributes, COMMENTED, type ScannedPage } from "./find-anchors.ts";

const NAVIGATION = 2;
/** The box in which MediaWiki shows where a redirect leads. */
export const REDIRECT_BOX = 4;

/** Maps the id of each MediaWiki skin's content element to a region. The innermost elements come first. */
const SKIN_CONTENT = new Map(
  ["mw-content-text", "mw_contentholder", "bodyContent", "article", "content"].map((id, index) => [id, 8 << index]),
);

/** The ids of the navigation that skins put inside their content element, such as a subpage's breadcrumbs. */
const SKIN_NAVIGATION = new Set(["contentSub", "contentSub2", "jump-to-nav", "siteNotice"]);

const LANDMARKS = new Set(["nav", "header", "footer", "aside"]);
const LANDMARK_ROLE = /(?:^|\s)(?:navigation|banner|contentinfo|complementary)(?:\s|$)/i;
const NAVIGATION_BOX = /(?:^|\s)(?:navbox|vertical-navbox|sidebar)(?:\s|$)/;

/** Classifies the elements of an ordinary site, whose navigation is marked by landmark elements and ARIA roles. */
export function siteRegions(element: string, { role }: Attributes): number {
  return LANDMARKS.has(element) || (role !== undefined && LANDMARK_ROLE.test(role)) ? NAVIGATION : 0;
}

/** Classifies the elements of a wiki page that is rendered with a skin. */
export function skinRegions(_element: string, { id, class: classes }: Attributes): number {
  if (classes === "redirectText") return REDIRECT_BOX;
  return id === undefined ? 0 : SKIN_NAVIGATION.has(id) ? NAVIGATION : (SKIN_CONTENT.get(id) ?? 0);
}

/** Classifies the elements of an article without a skin, as in an Enterprise dump. */
export function articleRegions(_element: string, { role, class: classes }: Attributes): number {
  return role === "navigation" || (classes !== undefined && NAVIGATION_BOX.test(classes)) ? NAVIGATION : 0;
}

export function outsideNavigation({ anchors }: ScannedPage): Anchor[] {
  return anchors.filter(({ regions }) => (regions & NAVIGATION) === 0);
}

/** Returns the links in a wiki page's content, or undefined if the page has no known content region. */
export function skinContentAnchors(page: ScannedPage): Anchor[] | undefined {
  const content = [COMMENTED, ...SKIN_CONTENT.values()].find((region) => page.regions & region);
  if (content === undefined) return undefined;
  return (content === COMMENTED ? page.anchors : outsideNavigation(page)).filter(({ regions }) => regions & content);
}
