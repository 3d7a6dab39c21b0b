// Says how likely each character is in a list of names, for each script that has legacy code pages. The figures are rough
// estimates, which is enough because text in a wrong code page is far from all of them.
import { decodeLeniently } from "./encoding.ts";

/** A set of equally likely characters, and the share of a text's non-ASCII characters that they make up together. */
type Tier = [characters: string, share: number];

export interface Script {
  /** The script's code pages. Of two that decode a text nearly alike, the first is preferred. */
  encodings: string[];
  /** An alphabet is given in lower case. A character that is in several tiers gets the sum of its shares. */
  tiers: Tier[];
  /** Set for a script that is modelled only so that it is not taken for another. */
  isDecoy?: true;
  /** Set for an alphabet in which vowels and consonants tend to alternate. */
  vowels?: string;
  /** The bits for each byte that a text must save over a Latin reading. It keeps out alphabets that have no model. */
  minSaving?: number;
}

/** Han characters that are frequent in names of people, places and things, in their Chinese and Japanese forms. */
const FREQUENT_HAN =
  "一二三四五六七八九十百千万人大小中上下山川田本日月年水火木金土天地子女文王民主公司市区町村州省京都府道北南西海江河湖" +
  "林森原野井石松竹花草生学校院工商行业家国部会社所新高安平和明正永成光太美利德建立清白青黄春秋夏冬雨雪方元台城港口门" +
  "李张刘陈杨赵吴周徐孙朱胡郭何罗郑梁谢宋唐许邓冯韩曹曾彭蔡潘董袁于余叶蒋杜苏魏程吕丁沈任姚卢姜崔钟陆汪范廖夏洪邱" +
  "伟芳秀英敏静丽强磊军洋勇杰娟涛超霞玉兰红玲桂华志俊佳雅婷怡宇慧淑惠君宗庆云龙凤宁阳东广长沙津深武汉昌福泉兴庄县" +
  "的是不在有我他这为来以到时要出也得可能法理用分发经动同现面起定物化力机电信科技术网络数据系统产品务管资开关政教医" +
  "斯尔亚尼拉克阿巴马特里加多布卡哥伊吉比塔维纳瓦莫波达萨格雷夫普语群岛共合联邦内外古世界代自然书名前后" +
  "國學會區縣臺灣東門張劉陳楊趙吳孫羅鄭謝許鄧蕭葉蘇呂賴黃偉麗華龍鳳雲陽廣長興慶義樂園業電機資開關發經動現時為來書" +
  "爾亞馬維納達薩語島聯幣蘭羅倫魯圖萊諾貝爱币伦鲁图莱诺贝" +
  "藤佐鈴橋渡辺斎岡崎沢浜宮谷池阪神奈良横屋戸県郡駅線株式郎雄男彦介也香奈真直裕恵由紀樹菜幸久保賀熊鹿児知愛媛静岐" +
  "富岩手形茨栃埼潟梨重滋歌鳥取根徳広沖縄札幌仙堺倉船尾塚坂吉近遠後諸連領経済産研究";

const FREQUENT_HANGUL =
  "가간갈감강개거건경계고곡공과관광교구국군권규그근금기길김나남네노논뉴니다단달담당대더데도독동두드디라란랑래랜러레로" +
  "루르리린림마만말메명모목몽무문물미민바박반방배백버베병보복본봉부북브비사산삼상새생서석선설성세센소손송수숙순스슬승" +
  "시식신실심아안알암애앙야양어언에엔여역연영예오옥온와완용우운울원월위유윤은을음의이익인일임자장재전점정제조종주준중" +
  "지진차창천철청체초최춘충츠치카코쿠크키타탄태터테토통투트티파페평포표푸프피하학한함합항해행허현형혜호홍화환황회효후훈희";

const HEBREW = "יוהר אלנתמב דקסשןט גפחםעכצ זךףץ";

function asCyrillic(hebrew: string): string {
  return String.fromCharCode(hebrew.charCodeAt(0) - 0x5d0 + 0x430);
}

/** Returns the double-byte characters from `first` to `last`, both given as big-endian numbers. */
function block(encoding: string, first: number, last: number): string {
  const firstTrail = encoding === "big5" ? 0x40 : 0xa1;
  const bytes: number[] = [];
  for (let pair = first; pair <= last; pair++) {
    const trail = pair & 0xff;
    if (trail >= firstTrail && trail < 0xff && (trail < 0x7f || trail > 0xa0)) bytes.push(pair >> 8, trail);
  }
  return decodeLeniently(Uint8Array.from(bytes), encoding).replace(/[\0-\x7f\ufffd]/g, "");
}

/** The national standards sort Han characters into a common level and a rare one. These tiers add up to `share`. */
function hanTiers(common: string, rare: string, share: number): Tier[] {
  const frequent = [...new Set(FREQUENT_HAN)].filter((character) => common.includes(character)).join("");
  return [
    [frequent, 0.55 * share],
    [common, 0.42 * share],
    [rare, 0.03 * share],
  ];
}

/** Makes the tiers of an alphabet from its letters, in five groups of falling frequency. */
function alphabet(letters: string): Tier[] {
  const shares = [0.42, 0.33, 0.17, 0.065, 0.015];
  return letters.split(" ").map((group, i) => [group, shares[i]]);
}

/** Builds the models, which takes a few milliseconds. */
export function buildScripts(): Script[] {
  const punctuation: Tier = ["　、。・·（）「」《》，：－", 0.02];
  const big5 = block("big5", 0xa440, 0xc67e);
  return [
    {
      encodings: ["windows-1251", "koi8-r", "koi8-u", "ibm866", "iso-8859-5", "x-mac-cyrillic"],
      tiers: [...alphabet("аоиен рсквлт мдуяйпгб ьызчхшіцј жюфэщъёїєґўљњћђџ"), ["«»№–—’\u00a0", 0.005]],
      vowels: "аеёиоуыэюяіїєъ",
      minSaving: 2.3,
    },
    {
      encodings: ["gb18030"],
      tiers: [
        ...hanTiers(block("gb18030", 0xb0a1, 0xd7f9), block("gb18030", 0xd8a1, 0xf7fe), 0.93),
        // GBK also has the traditional forms.
        [FREQUENT_HAN, 0.03],
        [big5, 0.02],
        punctuation,
      ],
    },
    { encodings: ["big5"], tiers: [...hanTiers(big5, block("big5", 0xc940, 0xf9d5), 0.98), punctuation] },
    {
      encodings: ["shift_jis", "euc-jp"],
      tiers: [
        ...hanTiers(block("euc-jp", 0xb0a1, 0xcfd3), block("euc-jp", 0xd0a1, 0xf4a6), 0.6),
        [block("euc-jp", 0xa4a1, 0xa4f3), 0.12],
        [block("euc-jp", 0xa5a1, 0xa5f6), 0.21],
        ["ーンルスアラリトイ々", 0.05],
        punctuation,
      ],
    },
    // Older Japanese systems write whole files in half-width katakana, which take one byte each.
    {
      encodings: ["shift_jis"],
      tiers: alphabet("ﾞｲﾝｱｳｼｶｰﾀﾄ ｽﾘﾗﾙｸｷﾏｺｻﾅﾊﾐｵ ﾟﾁﾂﾃﾆﾉﾋﾌﾎﾑﾓﾔﾕﾖﾚﾛ ｴｹｾｿﾈﾍﾒﾜｨｬｭｮｯ･ ﾇｦｧｩｪｫ"),
      minSaving: 1.5,
    },
    {
      encodings: ["euc-kr"],
      tiers: [
        [FREQUENT_HANGUL, 0.8],
        [block("euc-kr", 0xb0a1, 0xc8fe), 0.17],
        [block("euc-kr", 0xcaa1, 0xfdfe), 0.01],
        punctuation,
      ],
    },
    {
      encodings: ["windows-1253", "iso-8859-7"],
      tiers: alphabet("αοινρ τκελςίσμ άπυηόγδέ ήβύωχθφώ ζξψϊϋΐ"),
      vowels: "αάεέηήιίϊΐοόυύϋωώ",
      isDecoy: true,
    },
    { encodings: ["windows-1255"], tiers: alphabet(HEBREW), isDecoy: true },
    // Node cannot decode cp862, the Hebrew of DOS. Its letters lie where cp866 has the Cyrillic capitals.
    { encodings: ["ibm866"], tiers: alphabet(HEBREW.replace(/\S/g, asCyrillic)), isDecoy: true },
    {
      encodings: ["windows-1256", "iso-8859-6"],
      tiers: alphabet("الير ونمبةسد كتعهفجحق شزغصطخأإیک ثذضظءآئؤىپچژگ"),
      isDecoy: true,
    },
    {
      encodings: ["windows-874"],
      tiers: alphabet("านรเอกมั ิงลวสยีดต์ทบ ่้คะแชพุปหโู จไศธ็ขซณภำืญษฟ ใถผฐึฮฉฒฎฏฑฤฝฆฬ๊๋ๆฯ"),
      isDecoy: true,
    },
  ];
}
