// Every expected value here is MediaWiki 1.39's answer, with ParserFunctions, Cite, Poem and ImageMap. The <infobox> is
// that of an imitation of PortableInfobox.
import { describe, expect, test } from "vitest";
import { linksOf, smallWiki, textOf } from "./small-wiki.ts";

const PAGES = {
  "Template:E": "({{{1}}};{{{2|}}};{{{a|}}})",
  "Template:Id": "{{{1}}}",
  "Template:R": "#REDIRECT [[Template:E]]",
  "Template:R2": "#REDIRECT [[Template:R]]",
  "Template:Loop": "a{{Loop}}",
  "Template:No": "a<noinclude>b</noinclude><includeonly>c</includeonly><noinclude>d",
  "Template:Only": "a<onlyinclude>b</onlyinclude>c<onlyinclude>d</onlyinclude>",
  "Template:Item": "* a",
  "Template:Note": "{{#tag:ref|{{{1}}}|group={{{group|}}}}}",
  "Template:Notes": "{{#tag:references|{{{refs|}}}|group={{{group|}}}}}",
  "Template:Poem": "<poem>{{{1}}}</poem>",
  "Template:Ref": "<ref>{{{1|[[Default]]}}}</ref>",
  "Template:Box":
    '<infobox><title source="name"/><data source="a"><label>[[Label]]</label></data><data source="b"><default>[[Default]]</default></data><data source="c"><format>[[{{{c}}}]]</format></data></infobox>',
  "MediaWiki:Hi": "hi $1 {{PLURAL:$2|a|b}}",
  Art: "art",
};
const wiki = smallWiki(PAGES);

/** The wording of an error makes no link, and differs from MediaWiki's. */
const withoutWording = (text) => text.replace(/<strong class="error">.*?<\/strong>/g, "ERR");

describe("braces pair up from the inside", () => {
  test.each([
    ["{{{{{x|E}}}|1}}", "(1;;)"],
    ["{{{{Id|x}}}}", "{x}"],
    ["{{{Id|x}}", "{x"],
    ["{{Id|x}}}", "x}"],
    ["{{E|[[a|b]]}}", "([[a|b]];;)"],
    ["{{E|[[a}}", "{{E|[[a}}"],
    ["{{E|-{a|b}-}}", "(-{a|b}-;;)"],
    ["{{E|\n==a|b==\n}}", "(\n==a|b==\n;;)"],
    ["{{E|a\n=b}}", "({{{1}}};;b)"],
    ["{{E|a<!--|-->b}}", "(ab;;)"],
    ["a\n <!--b--> <!--c-->\nd", "a\nd"],
    ["a<!--b", "a"],
    ["{{E|<nowiki>|</nowiki>}}", "(\x7f;;)"],
    ["{{E|<nowiki>|b}}", "(<nowiki>;b;)"],
    ["{{a<b|{{Id|c}}}}", "{{a<b|c}}"],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("arguments are bound by position and by name", () => {
  test.each([
    ["{{E| x | y | a = z }}", "( x ; y ;z)"],
    ["{{E}}", "({{{1}}};;)"],
    ["{{E|1=x|y}}", "(y;;)"],
    ["{{E|y|1=x}}", "(x;;)"],
    ["{{E|01=x}}", "({{{1}}};;)"],
    ["{{E|{{Id|a}}=x=y}}", "({{{1}}};;x=y)"],
    ["{{E|a{{=}}b{{!}}c}}", "(a=b|c;;)"],
    ["{{{x|a=b|c}}}", "a=b"],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("a name leads to its page", () => {
  test.each([
    ["{{e_|1}}", "(1;;)"],
    ["{{template:e#x|1}}", "(1;;)"],
    ["{{R2|1}}", "(1;;)"],
    ["{{:Art}}", "art"],
    ["{{None|1}}", "[[:Template:None]]"],
    ["{{Loop}}", "aERR"],
    ["{{No}}", "ac"],
    ["{{Only}}", "bd"],
    ["a<noinclude>b</noinclude><includeonly>c", "ab"],
    ["x{{Item}}", "x\n* a"],
    ["x\n{{Item}}", "x\n* a"],
    ["{{subst:E|1}}", "{{subst:E|1}}"],
    ["{{safesubst:E|1}}", "(1;;)"],
    ["{{msgnw:Id}}", "&#123;&#123;&#123;1&#125;&#125;&#125;"],
    ["{{#nope:1}}", "{{#nope:1}}"],
    ["{{int:hi|x|2}}", "hi x b"],
    ["{{int:mainpage}}", "Main Page"],
    ['{{#tag:span|a|title="b"}}', '<span title="b">a</span>'],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("conditions choose a branch", () => {
  test.each([
    ["{{#if: |y|n}}", "n"],
    ["{{#if:0| y |n}}", "y"],
    ["{{#if:1|a=b}}", "a=b"],
    ["{{#ifeq:01|1.0|y|n}}", "y"],
    ["{{#ifeq:a|A|y|n}}", "n"],
    ["{{#ifeq:&amp;|&|y|n}}", "y"],
    ["{{#ifeq:9007199254740993|9007199254740992|y|n}}", "n"],
    ["{{#switch:b|a=1|b|c=2|3}}", "2"],
    ["{{#switch:x|a=1|3}}", "3"],
    ["{{#switch:x|#default=1|a=2}}", "1"],
    ["{{#switch:x|#default|a=1|b=2}}", "1"],
    ["{{#switch:x|#default=1|2}}", "2"],
    ["{{#switch:1e1|10=y}}", "y"],
    ["{{#switch:|=y|n}}", "y"],
    ["{{#ifexist:art#x|y|n}}", "y"],
    ["{{#ifexist:None|y|n}}", "n"],
    ["{{#iferror:{{#expr:(}}|y|n}}", "y"],
    ["{{#iferror:a|y}}", "a"],
    ["{{#ifexpr:2>1|y|n}}", "y"],
    ["{{#ifexpr:|y|n}}", "n"],
    ["{{#ifexpr:x|y|n}}", "ERR"],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("#expr calculates as PHP does", () => {
  test.each([
    ["{{#expr:1+2*3}}", "7"],
    ["{{#expr:-2^2}}", "4"],
    ["{{#expr:2^3^2}}", "64"],
    ["{{#expr:1/3}}", "0.33333333333333"],
    ["{{#expr:1/0}}", "ERR"],
    ["{{#expr:-7 mod 3}}", "-1"],
    ["{{#expr:7.5 fmod 2}}", "1.5"],
    ["{{#expr:1.005 round 2}}", "1.01"],
    ["{{#expr:1250 round -2}}", "1300"],
    ["{{#expr:1e20}}", "1.0E+20"],
    ["{{#expr:1e-7}}", "1.0E-7"],
    ["{{#expr:2*pi}}", "6.2831853071796"],
    ["{{#expr:not 0 and 2<>3}}", "1"],
    ["{{#expr:floor -1.5}}", "-2"],
    ["{{#expr:trunc -1.5}}", "-1"],
    ["{{#expr:0*-1}}", "-0"],
    ["{{#expr:1,000}}", "ERR"],
    ["{{#expr:(1}}", "ERR"],
    ["{{#expr:1 2}}", "ERR"],
    ["{{#expr:}}", ""],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("#time reads the dates that wikis write", () => {
  test.each([
    ["{{#time:Y-m-d H:i|2001-2-30}}", "2001-03-02 00:00"],
    ["{{#time:Y-m-d H:i|2001-02}}", "2001-02-01 00:00"],
    ["{{#time:Y-m-d H:i|2001-13-01}}", "ERR"],
    ["{{#time:Y-m-d H:i|0800-12-25}}", "0800-12-25 00:00"],
    ["{{#time:Y-m-d H:i|-0044-03-15}}", "ERR"],
    ["{{#time:Y-m-d H:i|3.4.2001}}", "2001-04-03 00:00"],
    ["{{#time:Y-m-d H:i|4/13/2001}}", "2001-04-13 00:00"],
    ["{{#time:Y-m-d H:i|20010413121314}}", "2001-04-13 12:13"],
    ["{{#time:Y-m-d H:i|+00000002001-04-13T00:00:00Z}}", "2001-04-13 00:00"],
    ["{{#time:Y-m-d H:i|2001-04-13T12:13:14+02:00}}", "2001-04-13 10:13"],
    ["{{#time:Y-m-d H:i|3 May 44}}", "2044-05-03 00:00"],
    ["{{#time:Y-m-d H:i|May 3rd, 2001}}", "2001-05-03 00:00"],
    ["{{#time:Y-m-d H:i|3 V 2001}}", "2001-05-03 00:00"],
    ["{{#time:Y-m-d H:i|May 2001}}", "2001-05-01 00:00"],
    ["{{#time:Y-m-d H:i|3 May 2001 3pm}}", "2001-05-03 15:00"],
    ["{{#time:Y-m-d H:i|12:30, 3 May 2001 (UTC)}}", "2001-05-03 12:30"],
    ["{{#time:Y-m-d H:i|2001-01-31 +1 month}}", "2001-03-03 00:00"],
    ["{{#time:Y-m-d H:i|2001-05-03 1 year 2 days ago}}", "2000-05-01 00:00"],
    ["{{#time:Y-m-d H:i|last day of February 2001}}", "2001-02-28 00:00"],
    ["{{#time:Y-m-d H:i|Monday, 3 May 2001}}", "2001-05-07 00:00"],
    ["{{#time:Y-m-d H:i|2001-05-03 last friday}}", "2001-04-27 00:00"],
    ["{{#time:Y-m-d H:i|2001-W05-3}}", "2001-01-31 00:00"],
    ["{{#time:Y-m-d H:i|@1000000000}}", "2001-09-09 01:46"],
    ["{{#time:Y-m-d H:i|32 May 2001}}", "ERR"],
    ["{{#time:Y-m-d H:i|3 Mai 2001}}", "ERR"],
    ["{{#time:Y|1066}}", "1066"],
    ["{{#time:H:i|3 May, 2001}}", "20:01"],
    ["{{#time:D l N z W t L o|2001-01-03}}", "Wed Wednesday 3 2 01 31 0 2001"],
    ['{{#time:"Y"\\Y xrY|2001-01-03}}', "YY MMI"],
    ["{{#time:xij xiF xiY|2001-01-03}}", "14 Dey 1379"],
    ["{{#time:xmj xmF xmY|2001-01-03}}", "7 Shawwal 1421"],
    ["{{CURRENTDAY}} {{CURRENTMONTHNAME}} {{CURRENTYEAR}}", "5 March 2024"],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("functions change texts", () => {
  test.each([
    ["{{lc:ÉA}}{{uc:éa}}{{ucfirst:éa}}{{lcfirst:ÉA}}", "éaÉAÉaéA"],
    ["{{padleft:7|3}}", "007"],
    ["{{padright:é|6|ab}}", "éababa"],
    ["{{padleft:|2|😀éx}}", "😀é"],
    ["{{urlencode:a é&}}", "a+%C3%A9%26"],
    ["{{urlencode:a é/|WIKI}}", "a_%C3%A9/"],
    ["{{urlencode:a b|PATH}}", "a%20b"],
    ["{{anchorencode:[[a|b c]]}}", "b_c"],
    ["{{formatnum:-1234567.891}}", "−1,234,567.891"],
    ["{{formatnum:+5}}", "5"],
    ["{{formatnum:1,234|R}}", "1234"],
    ["{{formatnum:-1234|NOSEP}}", "−1234"],
    ["{{plural:12|a|b|12=c}}", "c"],
    ["{{#len:😀é}}", "2"],
    ["{{#pos:abcb|b|2}}", "3"],
    ["{{#sub:abcde|1|-1}}", "bcd"],
    ["{{#replace:a b||-}}", "a-b"],
    ["{{#explode:a/b/c|/|-1}}", "c"],
    ["{{#language:de}}", "Deutsch"],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("functions take titles apart", () => {
  test.each([
    ["{{PAGENAME}}", "Page"],
    ["{{PAGENAME|a}}", "[[:Template:PAGENAME]]"],
    ["{{PAGENAME:talk:a'b}}", "A&#39;b"],
    ["{{PAGENAMEE:a é}}", "A_%C3%A9"],
    ["{{BASEPAGENAME:User:A/b/c}}", "A/b"],
    ["{{BASEPAGENAME:A/b}}", "A/b"],
    ["{{SUBPAGENAME:User:A/b/c}}", "c"],
    ["{{ROOTPAGENAME:User:A/b/c}}", "A"],
    ["{{TALKPAGENAME:Help:a}}", "Help talk:A"],
    ["{{SUBJECTSPACE:User talk:a}}", "User"],
    ["{{ns:image}}{{ns:10}}{{ns:0}}", "FileTemplate"],
    ["{{#titleparts:a/b/c/d|2|2}}", "b/c"],
    ["{{#titleparts:a_a/b/c|-1}}", "A a/b"],
    ["{{#rel2abs:../c|A/b}}", "A/c"],
    ["{{fullurl:a b|x=y}}", "https://wiki.example/w/index.php?title=A_b&x=y"],
    ["{{PAGESIZE:Art}} {{PAGESIZE:None}} {{PAGEID:None}}", "3 0 0"],
  ])("%j gives %j", (text, expanded) => {
    expect(withoutWording(textOf(wiki, text))).toBe(expanded);
  });
});

describe("a footnote counts only if a list shows it", () => {
  test.each([
    ["<ref>[[A]]</ref>", "A"],
    ["<ref group=g>[[A]]</ref>", ""],
    ["<ref group=g>[[A]]</ref><references group=g/>", "A"],
    ["<ref name=a>[[A]]</ref><ref name=a>[[B]]</ref>", "A"],
    ["<ref name=a/><references><ref name=a>[[A]]</ref><ref name=b>[[B]]</ref></references>", "A"],
    ["<ref name=a group=g/>{{Notes|group=g|refs=<ref name=a>[[A]]</ref><ref name=b>[[B]]</ref>}}", "A"],
    ["{{Note|[[A]]<ref>[[B]]</ref>}}", "A,B"],
    ["<ref>[[A]]{{Note|[[B]]}}</ref><references/>", "A"],
    ["{{#if:<ref>[[A]]</ref>|}}", "A"],
    ["{{Id|a|<ref>[[A]]</ref>}}", ""],
    ["{{Ref|[[A]]}}", "Default"],
    ["<ref name=1>[[A]]</ref>", ""],
    ["<ref name=a b>[[A]]</ref>", ""],
    ["<ref>[[A]]<ref>[[B]]</ref>", ""],
    ["<ref>[[A]]<!--<ref>--></ref>", "A"],
  ])("%j links to %j", (text, links) => {
    expect(linksOf(wiki, text)).toBe(links);
  });
});

describe("a picture links to its link=", () => {
  test.each([
    ["[[File:A.png|link=A|[[B]]]]", "A,B"],
    ["[[image:A.png|thumb|[[A|link=B]]]]", "A"],
    ["[[File:A.png|link=''A''<nowiki/>]]", "A"],
    ["[[File:A.png|link=http://a.example]]", ""],
    ["[[File:{{{1}}}|link=A]]", ""],
    ["[[:File:A.png|link=A]]", ""],
    ['<gallery caption="[[A]]">\nB.png|{{Id|[[B]]}}\nC.png|link=C\n|[[D]]\nE.png|[[E\n</gallery>', "A,B,C"],
  ])("%j links to %j", (text, links) => {
    expect(linksOf(wiki, text)).toBe(links);
  });
});

describe("an image map links to its areas unless it has an error", () => {
  test.each([
    [
      "<imagemap>\nFile:A.png|[[A]]\nrect 1 2 3 4 [[B|b]]\ncircle 1 2 3 [http://a.example c]\ndefault [[C]]\ndesc none\n</imagemap>",
      "A,B,C",
    ],
    ["<imagemap>\nFile:A.png\nrect 1 2 3 [[A]]\ndefault [[B]]\n</imagemap>", ""],
    ["<imagemap>\nFile:A.png\npoly 1 2 3 [[A]]\n</imagemap>", ""],
    ["<imagemap>\nFile:A.png\ndefault [[A]]\noops\n</imagemap>", ""],
    ["<imagemap>\nA.png\ndefault [[A]]\n</imagemap>", ""],
  ])("%j links to %j", (text, links) => {
    expect(linksOf(wiki, text)).toBe(links);
  });
});

describe("a tag shows or hides its content", () => {
  test.each([
    ["{{Poem|[[A]]}}", "A"],
    ["<indicator name=a>[[A]]</indicator><indicator>[[B]]</indicator>", "A"],
    ["{{#tag:nowiki|[[A]]}}<pre>[[B]]</pre>", ""],
    ["{{Box|name=[[A]]|a=[[B]]|c=C|d=[[D]]}}", "A,B,C,Default,Label"],
    ["[[A<nowiki/>]][[B|<nowiki/>]]", "B"],
    ["[[A__notoc__]][[B__index__]]", "A,B index"],
  ])("%j links to %j", (text, links) => {
    expect(linksOf(wiki, text)).toBe(links);
  });
});

describe("a link in an attribute is none", () => {
  test.each([
    ['<span title="{{Id|[[A]]}}">[[B]]</span>', "B"],
    ['<other title="[[A]]">', "A"],
    ["a < b [[A]] > c", "A"],
    ['{| title="[[A]]"\n|- [[B]]\n| [[C]]\n|}', "C"],
    ["|- [[A]]", "A"],
  ])("%j links to %j", (text, links) => {
    expect(linksOf(wiki, text)).toBe(links);
  });
});

describe("each language has its own words, numbers and dates", () => {
  test.each([
    ["de", "{{SEITENNAME}}", "Page"],
    ["de", "{{KLEIN:A}}", "a"],
    ["de", "{{formatnum:1234.5}}", "1.234,5"],
    ["de", "{{formatnum:1.234,5|R}}", "1234.5"],
    ["de", "{{#time:j. F|2001-03-03}}", "3. März"],
    ["de", "{{int:mainpage}}", "Hauptseite"],
    ["ru", "{{#если:1|a}}", "a"],
    ["ru", "{{plural:21|a|b|c}}{{plural:3|a|b|c}}{{plural:11|a|b|c}}", "abc"],
    ["ru", "{{#time:j xg|2001-05-03}}", "3 мая"],
    ["ru", "{{#time:F|2001-05-03|en}}", "May"],
    ["fr", "{{plural:0|a|b|c}}{{plural:2|a|b|c}}", "ab"],
    ["fa", "{{CURRENTYEAR}}", "۲۰۲۴"],
    ["fa", "{{#time:xnY xij xiF|2001-05-03}}", "2001 ۱۳ اردیبهشت"],
    ["hi", "{{formatnum:1234567}}", "१२,३४,५६७"],
    ["ja", "{{plural:2|a|b}}", "b"],
  ])("in %s, %j gives %j", (language, text, expanded) => {
    expect(textOf(smallWiki({}, language), text)).toBe(expanded);
  });
});
