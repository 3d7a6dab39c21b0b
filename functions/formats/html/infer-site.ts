// Infers a wiki's namespaces from its language and project, for the HTML dumps, which do not list them.
import type { Site } from "../../wiki/site.ts";
import { defaultSite } from "../../wiki/titles.ts";

const PROJECT = /^wik(?:ipedia|tionary|ibooks|inews|iquote|isource|iversity|ivoyage)$/i;

/** The namespaces that the English Wikipedia has in addition to MediaWiki's. */
const WIKIPEDIA = { Portal: 100, Draft: 118, TimedText: 710, Module: 828 };

/** The namespaces that articles link to, in the order of the columns of `LOCAL_NAMES`. */
const LOCAL_NAME_KEYS = [-1, 1, 2, 6, 10, 11, 12, 14];
/** MediaWiki 1.39's names for those namespaces, in the languages of the largest Wikipedias. */
const LOCAL_NAMES = `
ar خاص|نقاش|مستخدم|ملف|قالب|نقاش القالب|مساعدة|تصنيف
ca Especial|Discussió|Usuari|Fitxer|Plantilla|Plantilla Discussió|Ajuda|Categoria
cs Speciální|Diskuse|Uživatel|Soubor|Šablona|Diskuse k šabloně|Nápověda|Kategorie
da Speciel|Diskussion|Bruger|Fil|Skabelon|Skabelondiskussion|Hjælp|Kategori
de Spezial|Diskussion|Benutzer|Datei|Vorlage|Vorlage Diskussion|Hilfe|Kategorie
el Ειδικό|Συζήτηση|Χρήστης|Αρχείο|Πρότυπο|Συζήτηση προτύπου|Βοήθεια|Κατηγορία
es Especial|Discusión|Usuario|Archivo|Plantilla|Plantilla discusión|Ayuda|Categoría
fa ویژه|بحث|کاربر|پرونده|الگو|بحث الگو|راهنما|رده
fi Toiminnot|Keskustelu|Käyttäjä|Tiedosto|Malline|Keskustelu mallineesta|Ohje|Luokka
fr Spécial|Discussion|Utilisateur|Fichier|Modèle|Discussion modèle|Aide|Catégorie
he מיוחד|שיחה|משתמש|קובץ|תבנית|שיחת תבנית|עזרה|קטגוריה
hu Speciális|Vita|Szerkesztő|Fájl|Sablon|Sablonvita|Segítség|Kategória
id Istimewa|Pembicaraan|Pengguna|Berkas|Templat|Pembicaraan Templat|Bantuan|Kategori
it Speciale|Discussione|Utente|File|Template|Discussioni template|Aiuto|Categoria
ja 特別|トーク|利用者|ファイル|テンプレート|テンプレート・トーク|ヘルプ|カテゴリ
ko 특수|토론|사용자|파일|틀|틀토론|도움말|분류
nl Speciaal|Overleg|Gebruiker|Bestand|Sjabloon|Overleg sjabloon|Help|Categorie
no Spesial|Diskusjon|Bruker|Fil|Mal|Maldiskusjon|Hjelp|Kategori
pl Specjalna|Dyskusja|Użytkownik|Plik|Szablon|Dyskusja szablonu|Pomoc|Kategoria
pt Especial|Discussão|Utilizador|Ficheiro|Predefinição|Predefinição Discussão|Ajuda|Categoria
ro Special|Discuție|Utilizator|Fișier|Format|Discuție Format|Ajutor|Categorie
ru Служебная|Обсуждение|Участник|Файл|Шаблон|Обсуждение шаблона|Справка|Категория
sr Посебно|Разговор|Корисник|Датотека|Шаблон|Разговор о шаблону|Помоћ|Категорија
sv Special|Diskussion|Användare|Fil|Mall|Malldiskussion|Hjälp|Kategori
tr Özel|Tartışma|Kullanıcı|Dosya|Şablon|Şablon tartışma|Yardım|Kategori
uk Спеціальна|Обговорення|Користувач|Файл|Шаблон|Обговорення шаблону|Довідка|Категорія
vi Đặc biệt|Thảo luận|Thành viên|Tập tin|Bản mẫu|Thảo luận Bản mẫu|Trợ giúp|Thể loại
`;

function localNames(language = ""): [number, string][] {
  const code = `${language.split("-")[0].replace(/^nb$/, "no")} `;
  const row = LOCAL_NAMES.split("\n").find((row) => row.startsWith(code));
  return (
    row
      ?.slice(code.length)
      .split("|")
      .map((name, index) => [LOCAL_NAME_KEYS[index], name]) ?? []
  );
}

/**
 * Returns the likely description of a wiki. Its namespace names matter only where a title is the only sign of a page's
 * namespace. `project` may be one of Wikimedia's, such as "Wikipedia". `seen` has the names that the wiki's pages show,
 * which take precedence.
 */
export function inferSite(language: string | undefined, project: string, seen = new Map<number, string>()): Site {
  const site = defaultSite(language);
  const names = new Map(site.namespaces.map(({ key, name }) => [key, name]));
  const subjects = PROJECT.test(project) ? { [project[0].toUpperCase() + project.slice(1).toLowerCase()]: 4 } : {};
  if (/^wikipedia$/i.test(project)) Object.assign(subjects, language === "en" ? WIKIPEDIA : { Portal: 100 });
  for (const [name, key] of Object.entries(subjects)) names.set(key, name).set(key + 1, `${name} talk`);
  for (const [key, name] of [...localNames(language), ...seen]) names.set(key, name);
  return { ...site, namespaces: [...names].map(([key, name]) => ({ key, name, firstLetter: true })) };
}
