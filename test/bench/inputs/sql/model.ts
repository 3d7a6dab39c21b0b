// A seeded wiki in English Wikipedia's proportions. The links to a title follow from its number alone, so that a check
// can make them again.
import { Dice, mixed } from "../graph.ts";

/** For each article. */
const PER_ARTICLE = { redirects: 1.6, others: 6, missing: 2, rows: 230 };
const ROWS_FROM_ARTICLES = 0.45 * PER_ARTICLE.rows;
export const ROWS_FROM_OTHERS = PER_ARTICLE.rows - ROWS_FROM_ARTICLES - PER_ARTICLE.redirects;

/** The shares of the links that lead to articles, redirects, other pages and missing pages. */
const SHARES = { fromArticles: [0.78, 0.12, 0.05, 0.05], fromOthers: [0.25, 0.05, 0.6, 0.1] };

/** Draws for each row that is wanted. A source that is drawn twice, or is dangling, gives no row. */
const DRAWS = { fromArticles: 1.085, fromOthers: 1.015 };

/** Talk, user, project, file, template and category pages, each as often as it is listed. */
const OTHER_NAMESPACES = [1, 1, 1, 2, 3, 3, 3, 3, 3, 3, 4, 6, 10, 14, 15];
const CATEGORY = 14;

/** One of this many other pages has links to it. */
const LINKED_EVERY = 3;
const DANGLING_EVERY = 50;

/** An article gets up to half of its links, and at most `most`, from its group, as a navigation box would give them. */
const GROUP = { size: 256, most: 48 };

/** Subjects below this number are open to all wikis. */
const SHARED_SUBJECTS = 10_000_000;

/** A prime near Wikidata's highest item number. */
const ITEMS = 130_000_001;

/**
 * Titles are numbered: articles first, then redirects, other pages, and titles that no page has. Low numbers of each
 * kind are the popular ones. `first` is how many articles the wikis before this one have.
 */
export class SqlWiki {
  constructor({ name, articles, first = 0, rowsFromOthers = ROWS_FROM_OTHERS }) {
    Object.assign(this, { name, articles, first, rowsFromOthers });
    this.firstOther = articles + Math.round(PER_ARTICLE.redirects * articles);
    this.pages = this.firstOther + PER_ARTICLE.others * articles;
    this.titles = this.pages + PER_ARTICLE.missing * articles;
    this.starts = [0, articles, this.firstOther, this.pages, this.titles];
    this.salt = mixed(first) | 0;
  }

  /** A 32-bit number for each title and purpose, which differs between wikis. */
  hash(title, purpose) {
    return mixed((Math.imul(purpose, 0x9e3779b9) + this.salt) ^ title);
  }

  isRedirect(title) {
    return title >= this.articles && title < this.firstOther;
  }

  namespaceOf(title) {
    if (title < this.firstOther || title >= this.pages) return 0;
    return OTHER_NAMESPACES[title % OTHER_NAMESPACES.length];
  }

  /** Whether `linktarget` has the title. */
  isTarget(title) {
    return title < this.firstOther || title >= this.pages || this.hash(title, 1) % LINKED_EVERY === 0;
  }

  /** One redirect in a hundred leads to another redirect, or to itself, and one in a hundred to a missing page. */
  redirectTarget(title) {
    const choice = this.hash(title, 2);
    const spread = Math.floor(choice / 100) % this.articles;
    if (choice % 100 === 0) return this.articles + spread;
    return choice % 100 === 1 ? this.pages + spread : (title - this.articles) % this.articles;
  }

  /**
   * The number of the page's item, or 0. Of the articles, 2% have none, two thirds have the one that other wikis give
   * to their article of that number, and one in a thousand has that of the article before it. Categories have items too.
   */
  itemOf(page) {
    const choice = this.hash(page, 3) % 1000;
    if (page >= this.articles ? this.namespaceOf(page) !== CATEGORY : choice < 20) return 0;
    if (choice === 20 && page > 0 && page < this.articles) return this.itemOf(page - 1);
    const isShared = page < this.articles && choice < 680;
    const subject = isShared ? page : SHARED_SUBJECTS + 9 * this.first + page;
    return ((subject * 48_271_003) % ITEMS) + 1;
  }

  /** In-degrees follow Zipf's law with the exponent 2/3 within each kind of title, times a random factor. */
  #inDegree(title, rowsPerArticle, shares, dice) {
    const { starts } = this;
    let kind = 0;
    while (title >= starts[kind + 1]) kind++;
    const count = starts[kind + 1] - starts[kind];
    const mean = (rowsPerArticle * shares[kind] * this.articles * (kind === 2 ? LINKED_EVERY : 1)) / count;
    const zipf = Math.cbrt(count / (title - starts[kind] + 1)) ** 2 / 3;
    const factor = 2 * dice.next();
    return Math.floor(mean * zipf * factor + dice.next());
  }

  /** Writes the articles that link to the title into `sources`, some of them twice, and returns how many it wrote. */
  articlesLinkingTo(title, sources) {
    const { articles } = this;
    const dice = new Dice(this.hash(title, 4));
    const wanted = this.#inDegree(title, ROWS_FROM_ARTICLES * DRAWS.fromArticles, SHARES.fromArticles, dice);
    const draws = Math.min(wanted, 2 * articles);
    const fromGroup = title < articles ? Math.min(draws >> 1, GROUP.most) : 0;
    // Every wiki draws the same links within a group, so those are the ones that weigh more than 1.
    const sharedDice = new Dice(title);
    let count = 0;
    for (let draw = 0; draw < draws; draw++) {
      const u = (draw < fromGroup ? sharedDice : dice).next();
      const source =
        (draw < fromGroup ? title - (title % GROUP.size) + GROUP.size * u : articles * u * Math.sqrt(u)) | 0;
      if (source < articles && source % DANGLING_EVERY !== DANGLING_EVERY - 1) sources[count++] = source;
    }
    return count;
  }

  /** The same for the pages of other namespaces. */
  othersLinkingTo(title, sources) {
    const others = this.pages - this.firstOther;
    const dice = new Dice(this.hash(title, 5));
    const wanted = this.#inDegree(title, this.rowsFromOthers * DRAWS.fromOthers, SHARES.fromOthers, dice);
    const draws = Math.min(wanted, others);
    for (let draw = 0; draw < draws; draw++) sources[draw] = this.firstOther + others * dice.next();
    return draws;
  }

  /** With underscores. The first two words spell a scrambled form of the number, so no two titles are the same. */
  titleOf(title) {
    return this.wordsOf(title)
      .map((word) => WORDS[word])
      .join("_");
  }

  /** Indexes into `WORDS`. */
  wordsOf(title) {
    const scrambled = (Math.imul(title, 0x2c1b3c6d) + this.salt) & (2 ** (2 * WORD_BITS) - 1);
    const words = [scrambled >>> WORD_BITS, scrambled % WORDS.length];
    const more = this.hash(title, 6);
    if (more % 2 === 0) words.push((more >>> 8) % 256);
    return words;
  }
}

const WORD_BITS = 13;
const SYLLABLES = "ba ce di fo gu ha ji ko lu ma ne pi ro su ta ve wen yor zal bri cla dre sto thu".split(" ");

/** Each is different. One in 32 ends in letters outside ASCII, and one in 64 in characters that SQL escapes or uses. */
export const WORDS = Array.from({ length: 2 ** WORD_BITS }, (_, number) => {
  const { length } = SYLLABLES;
  const word = [1, length, length ** 2].map((place) => SYLLABLES[Math.floor(number / place) % length]).join("");
  const ending = ["é", "ščić", "東京", "ов", "'s", "_(2),(b)"][mixed(number) % 128] ?? "";
  return word[0].toUpperCase() + word.slice(1) + ending;
});

const LANGUAGES = "en de fr es it ru ja pl nl sv zh uk pt ar fa vi ca ko id tr no cs fi hu ro he da bg el et".split(
  " ",
);

/** After the real codes come made-up ones of three letters. */
function nameOf(index) {
  const letter = (number) => String.fromCharCode(97 + (Math.floor(number) % 26));
  return `${LANGUAGES[index] ?? `q${letter(index / 26)}${letter(index)}`}wiki`;
}

/** `count` wikis that have about `articles` articles together, in sizes that follow Zipf's law. */
export function sqlWikis({ count, articles, rowsFromOthers }) {
  const shares = Array.from({ length: count }, (_, index) => (index + 2) ** -1.4);
  const total = shares.reduce((sum, share) => sum + share);
  let first = 0;
  return shares.map((share, index) => {
    const size = Math.round((articles * share) / total);
    const wiki = new SqlWiki({ name: nameOf(index), articles: size, first, rowsFromOthers });
    first += size;
    return wiki;
  });
}
