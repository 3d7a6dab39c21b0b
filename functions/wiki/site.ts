// Describes a wiki: the facts that are needed to normalise its titles and to link to its pages.
export interface Namespace {
  /** The namespace's number. Articles are in namespace 0. */
  key: number;
  /** The name in the wiki's language, which the titles in the results have as their prefix. */
  name: string;
  /** True if the first letter of a title is always capitalised. */
  firstLetter: boolean;
}

/** What is known about a wiki. Results folders store it, so fields may be added but never renamed or removed. */
export interface Site {
  name?: string;
  /** The name of the wiki's database, such as "enwiki". */
  database?: string;
  /** The language code, as in the `xml:lang` of an export's root element. */
  language?: string;
  /** The part of a page's address before its title, such as "https://en.wikipedia.org/wiki/". */
  pageAddress?: string;
  namespaces: Namespace[];
}
