// Lists the namespace aliases and redirect words of each language, which no dump states. They are those of MediaWiki
// 1.39, for the languages of the larger Wikipedias. Each row of a table starts with an `xml:lang` code. A language's
// rows include what it inherits from its fallback languages.

/** Former, feminine and other-script names of namespaces. Each group is a namespace's number and its aliases. */
const ALIASES = `
af 6 Beeld; 7 Beeldbespreking
ar -2 وسائط; 2 مستخدمة; 3 نقاش المستخدمة; 6 صورة; 7 نقاش الصورة
arz -2 وسائط; 2 مستخدمة; 3 نقاش المستخدمة; 6 صورة; 7 نقاش الصورة
ast 1 Discusión; 2 Usuaria; 3 Usuariu discusión|Usuaria alderique; 6 Imagen|Imaxe|Imaxen|Archivu
ast 7 Imagen discusión|Imaxe alderique|Imaxen discusión|Archivu alderique; 9 MediaWiki discusión; 10 Plantilla
ast 11 Plantilla discusión; 12 Aida; 13 Ayuda discusión|Aida alderique; 15 Categoría discusión
az -2 Mediya; 6 Şəkil; 7 Şəkil müzakirəsi; 8 MediaWiki|MediyaViki; 9 MediaWiki müzakirəsi|MediyaViki müzakirəsi
azb -2 رسانه|رسانه‌ای; 6 تصویر; 7 بحث تصویر; 8 مدیا‌ویکی; 9 مدیا‌ویکی دانیشیغی
be 6 Выява; 7 Размовы пра выяву
be-tarask 2 Удзельніца; 3 Гутаркі ўдзельніцы; 6 Выява; 7 Размовы пра выяву|Абмеркаваньне выявы
bg 6 Картинка; 7 Картинка беседа
bn 7 চিত্র আলাপ|MediaWiki আলাপ
bs -2 Medija; 3 Razgovor sa korisnikom; 6 Slika; 8 MedijaViki; 9 Razgovor o MedijaVikiju|MediaWiki razgovor
ca 2 Utilisator|Usuària; 3 Discussion Utilisator|Discutida Utilisator|Usuària Discussió; 6 Imatge
ca 7 Discutida Imatge|Discussion Imatge|Imatge Discussió; 8 Mediaòiqui
ca 9 Discussion Mediaòiqui|Discutida Mediaòiqui; 11 Discutida Modèl; 13 Discutida Ajuda; 15 Discutida Categoria
ce -2 Медйа; -1 Башхо; 1 Дийца; 2 Юзер; 3 Юзери дийца|Дийцаре декъашхо|Декъашхон дийцаре
ce 6 Изображение|Сурт|Хlум; 7 Обсуждение изображения|Сурти дийца|Хlуман дийцаре|Дийцаре хlуман; 8 МедйаВики
ce 9 МедйаВики дийца; 10 Дакъан|Куцкеп; 11 Дакъан дийца|Куцкеп дийцаре; 12 ГІо|Гlо
ce 13 ГІодан дийца|Гlон дийцаре; 14 Тоба|Кадегар; 15 Тобан дийца|Кадегар дийцаре
ceb 6 Imahen; 7 Hisgot sa Imahen
cs 1 Komentár; 2 Redaktor|Uživatelka
cs 3 Diskusia s redaktorom|Komentár k redaktorovi|Uživatel diskuse|Uživatelka diskuse|Diskuse s uživatelkou
cs 5 Komentár k Wikipédii; 6 Obrázok; 7 Diskusia k obrázku|Komentár k obrázku|Soubor diskuse
cs 9 Komentár k MediaWiki|MediaWiki diskuse; 11 Šablona diskuse; 13 Nápověda diskuse; 15 Kategorie diskuse
da 6 Billede; 7 Billeddiskussion; 9 MediaWiki-diskussion; 13 Hjælp-diskussion
de 2 Benutzerin; 3 Benutzerin Diskussion; 6 Bild; 7 Bild Diskussion
el -2 Μέσον; 6 Εικόνα; 7 Συζήτηση εικόνας
eo -1 Speciala; 2 Vikipediisto|Uzulo|Uzantino
eo 3 Vikipediista diskuto|Uzula diskuto|Uzanta diskuto|Uzantino-Diskuto; 7 Dosiera diskuto; 8 MediaVikio
eo 9 MediaWiki diskuto|MediaVikia diskuto; 11 Ŝablona diskuto; 13 Helpa diskuto; 15 Kategoria diskuto
es 2 Usuaria; 3 Usuaria discusión; 6 Imagen; 7 Imagen discusión
et 6 Pilt; 7 Pildi arutelu
eu -1 Aparteko; 6 Irudi; 7 Irudi eztabaida
fa -2 رسانه|رسانه‌ای; 6 تصویر; 7 بحث تصویر
fi 6 Kuva; 7 Keskustelu kuvasta
fr 1 Discuter; 2 Utilisatrice; 3 Discussion utilisatrice; 7 Discussion Image
gl 2 Usuário|Usuaria; 3 Usuário Discussão|Conversa usuaria; 6 Imagem|Arquivo|Imaxe
gl 7 Imagem Discussão|Arquivo Discussão|Conversa Imaxe
he 2 משתמשת; 3 שיחת משתמשת; 6 תמונה; 7 שיחת תמונה
hr 2 Suradnica; 3 Razgovor sa suradnicom; 6 Slika; 7 Razgovor o slici
hu 3 User vita; 6 Kép; 7 Képvita|Kép vita; 9 MediaWiki vita; 11 Sablon vita; 13 Segítség vita
hu 15 Kategória vita
id 1 Bicara; 3 Bicara Pengguna; 6 Gambar; 7 Gambar Pembicaraan|Pembicaraan Gambar; 9 MediaWiki Pembicaraan
id 11 Templat Pembicaraan; 13 Bantuan Pembicaraan; 15 Kategori Pembicaraan
it 6 Immagine; 7 Discussioni immagine
ja 1 ノート; 3 利用者‐会話; 6 画像; 7 画像‐ノート|ファイル‐ノート; 9 MediaWiki‐ノート; 11 Template‐ノート; 13 Help‐ノート; 15 Category‐ノート
ka 2 მონაწილე; 3 მონაწილის განხილვა|მომხმარებელი განხილვა; 6 სურათი; 7 სურათი განხილვა; 9 მედიავიკი განხილვა
ka 11 თარგი განხილვა; 13 დახმარება განხილვა; 15 კატეგორია განხილვა
kk -2 Taspa|تاسپا; -1 Arnaýı|ارنايى; 1 Talqılaw|تالقىلاۋ; 2 Qatıswşı|قاتىسۋشى
kk 3 Qatıswşı talqılawı|قاتىسۋشى تالقىلاۋى; 6 Swret|سۋرەت; 7 Swret talqılawı|سۋرەت تالقىلاۋى
kk 8 MedïaWïkï|مەدياۋيكي; 9 MedïaWïkï talqılawı|مەدياۋيكي تالقىلاۋى; 10 Ülgi|ٷلگٸ|ٴۇلگٴى
kk 11 Ülgi talqılawı|ٷلگٸ تالقىلاۋى|ٴۇلگٴى تالقىلاۋى; 12 Anıqtama|انىقتاما
kk 13 Anıqtama talqılawı|انىقتاما تالقىلاۋى; 14 Sanat|سانات; 15 Sanat talqılawı|سانات تالقىلاۋى
ko -1 특|특수기능; 6 그림; 7 그림토론; 9 MediaWiki토론
la 6 Imago; 7 Disputatio Imaginis
lt 2 Naudotoja; 3 Naudotojos aptarimas
lv 2 Lietotājs|Dalībniece; 3 Lietotāja diskusija|Dalībnieces diskusija
min 1 Bicara|Pembicaraan|Maota; 2 Pengguna; 3 Bicara Pengguna|Pembicaraan Pengguna; 6 Gambar
min 7 Gambar Pembicaraan|Pembicaraan Gambar|Pembicaraan Berkas; 9 MediaWiki Pembicaraan|Pembicaraan MediaWiki
min 11 Templat Pembicaraan|Pembicaraan Templat; 13 Bantuan Pembicaraan|Pembicaraan Bantuan
min 15 Kategori Pembicaraan|Pembicaraan Kategori
mk -2 Медија; -1 Специјални; 6 Слика; 7 Разговор за слика; 10 Шаблон; 11 Разговор за шаблон
ml -1 പ്രത്യേ; 1 സം; 2 അംഗം|ഉ; 3 അംഗങ്ങളുടെ സംവാദം|ഉസം; 6 ചി|ചിത്രം|പ്ര; 7 ചിസം|ചിത്രത്തിന്റെ സംവാദം|പ്രസം
ml 8 മീ; 9 മീസം; 10 ഫ; 11 ഫസം; 12 സ; 13 സസം; 14 വി|വ|വിഭാഗം; 15 വിസം|വസം|വിഭാഗത്തിന്റെ സംവാദം
mr 12 साहाय्य; 13 साहाय्य चर्चा
ms -1 Istimewa; 1 Perbualan; 3 Perbualan Pengguna; 6 Imej; 7 Perbincangan Imej|Imej Perbualan
ms 9 MediaWiki Perbualan; 11 Perbualan Templat; 13 Perbualan Bantuan; 15 Perbualan Kategori
nb 6 Bilde; 7 Bildediskusjon
nl 6 Afbeelding; 7 Overleg afbeelding
nn 6 Bilde; 7 Bildediskusjon
pl 2 Użytkowniczka; 3 Dyskusja użytkowniczki; 6 Grafika; 7 Dyskusja grafiki
pt 2 Usuário|Utilizadora; 3 Usuário Discussão|Utilizadora Discussão; 6 Imagem|Arquivo
pt 7 Imagem Discussão|Arquivo Discussão
ro 1 Discuţie; 3 Discuţie Utilizator; 6 Imagine|Fişier; 7 Discuţie Imagine|Discuţie Fişier
ro 9 Discuţie MediaWiki; 11 Discuţie Format; 13 Discuţie Ajutor; 15 Discuţie Categorie
ru 2 Участница; 3 Обсуждение участницы; 6 Изображение; 7 Обсуждение изображения
sh -2 Медија|Medija; -1 Посебно; 1 Разговор; 2 Корисник; 3 Разговор са корисником; 6 Slika|Слика
sh 7 Razgovor o slici|Разговор о слици; 8 МедијаВики|MedijaViki
sh 9 Разговор о МедијаВикију|Razgovor o MedijaVikiju; 10 Шаблон; 11 Разговор о шаблону; 12 Помоћ
sh 13 Разговор о помоћи; 14 Категорија; 15 Разговор о категорији
sk 1 Komentár; 2 Redaktor|Užívateľka
sk 3 Uživatel diskuse|Uživatelka diskuse|Diskusia s redaktorom|Komentár k redaktorovi|Diskusia s užívateľkou
sk 5 Komentár k Wikipédii; 6 Obrázok; 7 Soubor diskuse|Diskusia k obrázku|Komentár k obrázku
sk 9 MediaWiki diskuse|Komentár k MediaWiki; 11 Šablona diskuse; 13 Nápověda diskuse; 15 Kategorie diskuse
sq 2 Perdoruesi|Përdoruesja; 3 Perdoruesi diskutim|Përdoruesja diskutim; 6 Figura; 7 Figura diskutim; 12 Ndihme
sq 13 Ndihme diskutim; 14 Kategori; 15 Kategori Diskutim
sr -2 Medija|Медија; -1 Posebno; 1 Razgovor; 2 Korisnik; 3 Razgovor sa korisnikom; 6 Slika|Слика
sr 7 Razgovor o slici|Разговор о слици; 8 MedijaViki; 9 Razgovor o MedijaVikiju; 10 Šablon
sr 11 Razgovor o šablonu; 12 Pomoć; 13 Razgovor o pomoći; 14 Kategorija; 15 Razgovor o kategoriji
sv 6 Bild; 7 Bilddiskussion; 9 MediaWiki diskussion; 13 Hjälp diskussion
sw 6 Picha; 7 Majadiliano faili; 9 MediaWiki majadiliano; 11 Kigezo majadiliano; 13 Msaada majadiliano
sw 15 Jamii majadiliano
ta 4 விக்கிபீடியா; 5 விக்கிபீடியா பேச்சு; 7 உருவப் பேச்சு
te 2 సభ్యులు|సభ్యుడు; 3 సభ్యులపై చర్చ|సభ్యునిపై చర్చ; 6 బొమ్మ|ఫైలు; 7 బొమ్మపై చర్చ|ఫైలుపై చర్చ; 12 సహాయము
te 13 సహాయము చర్చ
th 6 ภาพ; 7 คุยเรื่องภาพ
tr -2 Medya; 6 Resim; 7 Resim tartışma; 8 MedyaViki; 9 MedyaViki tartışma
tt -1 Служебная|Maxsus; 1 Обсуждение|Фикер алышу|Bäxäs; 2 Участница|Участник|Äğzä
tt 3 Обсуждение участницы|Обсуждение участника|Äğzä bäxäse; 6 Изображение|Рәсем|Räsem
tt 7 Обсуждение изображения|Обсуждение файла|Рәсем бәхәсе|Räsem bäxäse; 8 Медиа Вики
tt 9 Обсуждение MediaWiki|Медиа Вики бәхәсе|MediaWiki bäxäse; 10 Үрнәк|Шаблон|Ürnäk
tt 11 Үрнәк бәхәсе|Обсуждение шаблона|Шаблон бәхәсе|Ürnäk bäxäse; 12 Справка|Yärdäm
tt 13 Обсуждение справки|Yärdäm bäxäse; 14 Категория|Törkem; 15 Обсуждение категории|Törkem bäxäse
uk -2 Медиа; -1 Спеціальні|Служебная; 1 Обсуждение; 2 Участник|Користувачка
uk 3 Обсуждение участника|Обговорення користувачки; 6 Зображення|Изображение
uk 7 Обговорення зображення|Обсуждение файла|Обсуждение изображения; 9 Обсуждение MediaWiki
uk 11 Обговорення шаблона|Обсуждение шаблона; 12 Справка; 13 Обсуждение справки; 14 Категория
uk 15 Обсуждение категории
ur -2 وسیط|زریعہ; 6 تصویر|ملف; 7 تبادلۂ خیال تصویر|تبادلۂ خیال ملف; 8 میڈیاوکی; 9 تبادلۂ خیال میڈیاوکی
uz -2 Mediya; 6 Tasvir; 7 Tasvir munozarasi; 8 MediyaViki; 9 MediyaViki munozarasi; 10 Shablon
uz 11 Shablon munozarasi; 14 Kategoriya; 15 Kategoriya munozarasi
vi 6 Hình; 7 Thảo luận Hình; 10 Tiêu bản; 11 Thảo luận Tiêu bản
war 6 Fayl; 7 Hiruhimangraw hiton fayl; 9 Hiruhimangraw hiton MediaWiki
yue -2 媒体; -1 特殊; 1 對話|对话|討論|讨论; 2 用户; 3 用戶 對話|用户 对话|用戶 討論|用户 讨论; 6 檔|檔案|档|档案|圖|圖像|图|图像
yue 7 檔 討論|档 讨论|檔案 討論|档案 讨论|圖 討論|图 讨论|圖像 討論|图像 讨论|MediaWiki 傾偈; 11 模 討論|模 讨论; 12 幫助|說明|帮手|帮助|说明
yue 13 幫手 討論|幫助 討論|說明 討論|帮手 讨论|帮助 讨论|说明 讨论; 14 類|类|分类; 15 類 討論|分類 討論|类 讨论|分类 讨论
zh -2 媒體|媒體檔案|媒體文件|媒体|媒体文件|媒体档案; -1 特殊; 1 討論|對話|讨论|对话; 2 用戶|使用者|用户
zh 3 用戶討論|使用者討論|使用者對話|用戶對話|用户讨论|用户对话|使用者讨论|使用者对话; 4 專案|专案; 5 專案討論|专案讨论; 6 檔案|文件|圖像|圖片|档案|图像|图片
zh 7 檔案討論|檔案對話|文件討論|文件對話|圖像討論|圖像對話|圖片討論|文件讨论|文件对话|档案讨论|档案对话|图像讨论|图像对话|图片讨论; 10 模板|樣板|样板
zh 11 模板討論|模板對話|樣板討論|樣板對話|模板讨论|模板对话|样板讨论|样板对话; 12 說明|幫助|使用說明|帮助|说明|使用说明
zh 13 說明討論|幫助討論|幫助對話|使用說明討論|帮助讨论|帮助对话|说明讨论|使用说明讨论; 14 分類|分类; 15 分類討論|分類對話|分类讨论|分类对话
`;

const REDIRECT_WORDS = `
af #AANSTUUR
ar #تحويل
arz #تحويل
ast #REDIRECCIÓN #REDIRECCION
az #İSTİQAMƏTLƏNDİRMƏ #İSTİQAMƏTLƏNDİR
azb #تغییر_مسیر #تغییرمسیر
be-tarask #перанакіраваньне
bg #пренасочване #виж
bn #পুনর্নির্দেশ #পুনঃর্নির্দেশ #পুনঃনির্দেশ #পুননির্দেশ
bs #PREUSMJERI
ca #REDIRECCIÓ #REDIRECCIO #REDIRECCION
ce #дӀасахьажор #хьажайо #перенаправление #перенапр
cs #PŘESMĚRUJ #presmeruj
cy #ail-cyfeirio #ailgyfeirio
de #WEITERLEITUNG
el #ΑΝΑΚΑΤΕΥΘΥΝΣΗ
eo #ALIDIREKTI #ALIDIREKTU #AL
es #REDIRECCIÓN #REDIRECCION
et #suuna
eu #BIRZUZENDU
fa #تغییر_مسیر #تغییرمسیر
fi #OHJAUS #UUDELLEENOHJAUS
fr #REDIRECTION
gl #REDIRECCIÓN #REDIRECIONAMENTO
he #הפניה
hi #पुनर्प्रेषित #अनुप्रेषित
hr #Preusmjeri
hu #ÁTIRÁNYÍTÁS
hy #ՎԵՐԱՀՂՈՒՄ
id #ALIH
it #RINVIA #RINVIO #RIMANDO
ja #転送 #リダイレクト ＃転送 ＃リダイレクト
ka #გადამისამართება
kk #АЙДАУ
ko #넘겨주기
lt #PERADRESAVIMAS
min #ALIAH #ALIH
mk #пренасочување #види
ml #തിരിച്ചുവിടുക #തിരിച്ചുവിടൽ
mr #पुनर्निर्देशन #पुर्ननिर्देशन
ms #LENCONG
nb #OMDIRIGERING #OMDIRIGER
nl #DOORVERWIJZING
nn #OMDIRIGER #OMDIRIGERING
pl #PATRZ #PRZEKIERUJ #TAM
pt #REDIRECIONAMENTO
ro #REDIRECTEAZA
ru #перенаправление #перенапр
sh #PREUSMJERI #PREUSMERI
sk #presmeruj #PŘESMĚRUJ
sl #PREUSMERITEV
sq #RIDREJTO
sr #Преусмери #Преусмјери
sv #OMDIRIGERING
ta #வழிமாற்று
te #దారిమార్పు
th #เปลี่ยนทาง
tr #YÖNLENDİRME #YÖNLENDİR
tt #ЮНӘЛТҮ #перенаправление #перенапр
uk #ПЕРЕНАПРАВЛЕННЯ #ПЕРЕНАПР #перенаправление
ur #رجوع_مکرر
uz #YOʻNALTIRISH #YONALTIRISH
vi #đổi
zh #重定向 #重新導向
`;

/** Returns the language's alternative namespace names, each with its namespace's number. */
export function namespaceAliases(language?: string): [name: string, key: number][] {
  const groups = rowsOf(ALIASES, language).flatMap((row) => row.split("; "));
  return groups.flatMap((group) => {
    const names = group.slice(group.indexOf(" ") + 1).split("|");
    return names.map((name): [string, number] => [name, Number.parseInt(group, 10)]);
  });
}

/** Returns the words that start a redirect in this language, each with its "#". */
export function redirectWords(language?: string): string[] {
  return ["#REDIRECT", ...rowsOf(REDIRECT_WORDS, language).flatMap((row) => row.split(" "))];
}

/**
 * Returns a language's rows, without their code. A variant that has no rows, such as "de-formal", gets those of its
 * base language. Old Norwegian dumps say "no" for "nb".
 */
function rowsOf(table: string, language = "en"): string[] {
  const codes = [language, language.split("-")[0].replace(/^no$/, "nb")];
  const code = codes.find((code) => table.includes(`\n${code} `));
  const rows = code === undefined ? [] : table.split("\n").filter((row) => row.startsWith(`${code} `));
  return rows.map((row) => row.slice(row.indexOf(" ") + 1));
}
